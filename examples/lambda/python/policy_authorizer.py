"""An HTTP API authorizer: payload 1.0, an IAM policy."""

USERS = {"alice-secret": ("alice", "*"), "bob-secret": ("bob", "GET")}


def lambda_handler(event, context):
    token = event["headers"]["Authorization"]
    if token not in USERS:
        raise Exception("Unauthorized")

    # The policy is cached for the token, so it describes the whole API and not just this request.
    name, methods = USERS[token]
    api, stage, *_ = event["methodArn"].split("/")
    return {
        "principalId": name,
        "policyDocument": {
            "Version": "2012-10-17",
            "Statement": [
                {"Effect": "Allow", "Action": "execute-api:Invoke", "Resource": f"{api}/{stage}/{methods}/*"},
                {"Effect": "Deny", "Action": "execute-api:Invoke", "Resource": f"{api}/{stage}/*/books/rare/*"},
            ],
        },
        "context": {"user": name},
    }
