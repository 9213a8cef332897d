"""Tells a branch's kiosk where a book stands."""

import json

SHELVES = {"1": "A4", "2": "C1"}


def lambda_handler(event, context):
    branch = event["requestContext"]["authorizer"]["branch"]
    book = (event["queryStringParameters"] or {}).get("book")
    return {"statusCode": 200, "body": json.dumps({"branch": branch, "shelf": SHELVES.get(book)})}
