"""Answers a JSON list of [function, arguments...] on standard input with the operator's own code."""

import json
import sys
from datetime import datetime

from openflow_launch import contract

FUNCTIONS = {
    "run_name": contract.run_name,
    "accepts": contract.accepts,
    "format_time": lambda rule, time, zone: contract.format_time(rule, datetime.fromisoformat(time), zone),
}
json.dump([FUNCTIONS[name](*arguments) for name, *arguments in json.load(sys.stdin)], sys.stdout)
