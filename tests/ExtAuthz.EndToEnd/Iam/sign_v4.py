"""Signs a list of requests with botocore, and prints each one's target and headers."""

import base64
import json
import sys
from urllib.parse import quote, urlencode

from botocore.auth import SigV4Auth, SigV4QueryAuth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials


def sign(given):
    origin = f"https://{given['Host']}"
    query = [tuple(pair) for pair in given["Query"]]
    body = base64.b64decode(given["Body"]) if given["Body"] else None
    credentials = Credentials(given["KeyId"], given["Secret"], given["Token"])
    request = AWSRequest(given["Method"], origin + given["Path"], given["Headers"], data=body)
    if given["Presigned"]:
        request.url += "?" + urlencode(query, quote_via=quote) if query else ""
        signer = SigV4QueryAuth(credentials, given["Service"], given["Region"], expires=300)
    else:
        # Given this way, a space is signed as %20 and sent as +.
        request.params = query
        signer = SigV4Auth(credentials, given["Service"], given["Region"])

    if given["Timestamp"]:
        # add_auth reads the clock, so take its steps one by one.
        request.context["timestamp"] = given["Timestamp"]
        signer._modify_request_before_signing(request)
        text = signer.string_to_sign(request, signer.canonical_request(request))
        signer._inject_signature_to_request(request, signer.signature(text, request))
    else:
        signer.add_auth(request)

    headers = dict(request.headers.items())
    return {"target": request.prepare().url[len(origin):], "headers": headers}


json.dump([sign(given) for given in json.load(sys.stdin)], sys.stdout)
