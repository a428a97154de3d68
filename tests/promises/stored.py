"""What it means that a stored record opens whole."""

import json

from cspbench.records.json_format import encode_record
from cspbench.records.store import read_record


def assert_opens_whole(path):
    """Every value in the file is in the record, and a whole number is still whole."""
    stored = json.loads(path.read_bytes())
    opened = json.loads(encode_record(read_record(path)))
    del stored["format_version"]
    if stored.get("threads", 1) > 1:  # Formats 1 and 2 had them twice.
        assert stored["parameters"].pop("threads") == opened["threads"]
    for key, value in stored.pop("drawing").items() if stored["drawing"] else ():
        assert json.dumps(opened["drawing"][key]) == json.dumps(value), key
    for key, value in stored.items():
        assert json.dumps(opened[key]) == json.dumps(value), key
