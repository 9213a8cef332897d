"""A REST API TOKEN authorizer."""

USERS = {"Bearer alice-secret": ("alice", "Allow"), "Bearer bob-secret": ("bob", "Deny")}


def lambda_handler(event, context):
    if event["authorizationToken"] not in USERS:
        raise Exception("Unauthorized")

    name, effect = USERS[event["authorizationToken"]]
    api, stage, *_ = event["methodArn"].split("/")
    return {
        "principalId": name,
        "policyDocument": {
            "Version": "2012-10-17",
            "Statement": [{"Effect": effect, "Action": "execute-api:Invoke", "Resource": f"{api}/{stage}/*"}],
        },
        "context": {"user": name},
    }
