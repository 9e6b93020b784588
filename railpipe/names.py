"""Users' names as file names."""

import hashlib
import re

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|%{}]|^[. ]|[. ]$')
_LONGEST_BYTES = 120


def folder_name(name: str) -> str:
    """One path component for any name. Unsafe characters become `%XX`, so different names stay different."""
    safe = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", name)
    encoded = safe.encode()
    if len(encoded) <= _LONGEST_BYTES:
        return safe
    return f"{encoded[: _LONGEST_BYTES - 13].decode(errors='ignore')}~{hashlib.sha256(encoded).hexdigest()[:12]}"
