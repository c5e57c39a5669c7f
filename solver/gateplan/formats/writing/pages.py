"""What the self-contained pages share: templates that escape all text, and the hashes for their security policy."""

import base64
import hashlib
import re

from jinja2 import Environment, PackageLoader, StrictUndefined

# What XML forbids, and the controls that would reverse the text around an id.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def environment_of(package: str) -> Environment:
    """For the files in the package's folder `templates`."""
    return Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def source_hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _printable(value: object) -> object:
    if isinstance(value, float):
        return f"{round(value, 2):g}"
    return _UNPRINTABLE.sub("\ufffd", value) if type(value) is str else value
