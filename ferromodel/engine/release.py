"""What tells this code from any other, even from code with the same version number."""

import hashlib
from pathlib import Path

from ferromodel._version import __version__

_COMPUTED_FROM = (".py", ".toml")
_EXAMPLES = "configs"  # inside the package in a wheel, and beside it in a checkout


def code_digest(package: Path) -> str:
    """A hash of the package's code and data files. It is the same on every system, and with any line ends."""
    files = {path.relative_to(package).parts: path for path in package.rglob("*") if path.suffix in _COMPUTED_FROM}
    digest = hashlib.sha256()
    for parts, path in sorted(files.items()):
        if parts[0] != _EXAMPLES and not any(part.startswith(".") for part in parts):
            content = path.read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{'/'.join(parts)} {len(content)}\n".encode() + content)
    return digest.hexdigest()[:12]


# Found once, while the code that computes is imported. A later upgrade changes the files, but not this process.
CODE = code_digest(Path(__file__).parents[1])
RELEASE = f"{__version__} (code {CODE})"
