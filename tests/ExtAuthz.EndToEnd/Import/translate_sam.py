"""Prints the plain CloudFormation that AWS's own translator makes of a SAM template."""
import json
import os
import sys

os.environ["AWS_DEFAULT_REGION"] = "us-east-1"

from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator
from samtranslator.yaml_helper import yaml_parse

with open(sys.argv[1], encoding="utf-8") as file:
    template = yaml_parse(file.read())

print(json.dumps(Translator({}, Parser()).translate(template, {}), indent=1))
