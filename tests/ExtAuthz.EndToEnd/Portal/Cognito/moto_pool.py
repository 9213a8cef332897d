"""Runs moto on loopback, with a user pool and an IAM user who has the policy in the first argument. Prints how to reach them."""
import json
import sys
import threading

import boto3
from botocore.config import Config
from moto import settings
from moto.server import ThreadedMotoServer

server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
server.start()
url = "http://%s:%d" % server.get_host_and_port()
session = boto3.Session(aws_access_key_id="dummy", aws_secret_access_key="dummy", region_name="eu-west-1")
cognito, iam = (session.client(name, endpoint_url=url, config=Config(proxies={})) for name in ("cognito-idp", "iam"))

pool = cognito.create_user_pool(PoolName="shop")["UserPool"]["Id"]
for number in range(65):
    cognito.create_user_pool_client(UserPoolId=pool, ClientName=f"extauthz.shop.sales.Partner {number}")
for number in range(55):
    cognito.create_resource_server(UserPoolId=pool, Identifier=f"other-{number}", Name="Another API")

# moto does not know which resource a Cognito call is for, so only the actions are enforced.
policy = json.loads(sys.argv[1])
policy["Statement"][0]["Resource"] = "*"
iam.create_user(UserName="portal")
iam.put_user_policy(UserName="portal", PolicyName="portal", PolicyDocument=json.dumps(policy))
key = iam.create_access_key(UserName="portal")["AccessKey"]

# From here on, moto checks every signature and permission.
settings.INITIAL_NO_AUTH_ACTION_COUNT = 0
print(json.dumps({"url": url, "id": pool, "accessKeyId": key["AccessKeyId"], "secretAccessKey": key["SecretAccessKey"]}))
threading.Event().wait(timeout=600)
server.stop()
