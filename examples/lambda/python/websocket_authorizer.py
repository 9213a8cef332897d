"""A WebSocket $connect authorizer that wants a header and a query parameter."""


def lambda_handler(event, context):
    if event["headers"]["ChatKey"] != "alice-secret":
        raise Exception("Unauthorized")

    room = event["queryStringParameters"]["room"]
    effect = "Allow" if room == "lobby" else "Deny"
    return {
        "principalId": "alice",
        "policyDocument": {
            "Version": "2012-10-17",
            "Statement": [{"Effect": effect, "Action": "execute-api:Invoke", "Resource": event["methodArn"]}],
        },
        "context": {"room": room},
    }
