"""Reads calls to Cognito as JSON, and prints what botocore's model finds wrong with them."""
import json
import re
import sys

import botocore.session
from botocore.validate import ParamValidator

model = botocore.session.get_session().get_service_model("cognito-idp")


def unchecked_limits(value, shape):
    """botocore's validator leaves out patterns, maximums and enums."""
    size = value if isinstance(value, int) else len(value)
    if size > shape.metadata.get("max", size):
        yield f"{shape.name} is too large"
    if shape.type_name == "structure":
        for name, member in value.items():
            yield from unchecked_limits(member, shape.members[name])
    elif shape.type_name == "list":
        for item in value:
            yield from unchecked_limits(item, shape.member)
    elif shape.type_name == "string":
        if not re.fullmatch(shape.metadata.get("pattern", ".*"), value, re.ASCII) or value not in (shape.enum or [value]):
            yield f"{shape.name} cannot be {value}"


faults = []
for call in json.load(sys.stdin):
    shape = model.operation_model(call["operation"]).input_shape
    report = ParamValidator().validate(call["request"], shape)
    faults += [report.generate_report()] if report.has_errors() else unchecked_limits(call["request"], shape)
print(json.dumps(faults))
