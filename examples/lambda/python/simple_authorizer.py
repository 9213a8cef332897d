"""An HTTP API authorizer: payload 2.0, simple responses."""

USERS = {
    "alice-secret": {"user": "alice", "groups": ["staff", "editors"]},
    "bob-secret": {"user": "bob", "groups": []},
}


def lambda_handler(event, context):
    user = USERS.get(event["headers"]["authorization"])
    return {"isAuthorized": True, "context": user} if user else {"isAuthorized": False}
