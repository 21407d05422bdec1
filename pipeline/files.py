"""Finding a campaign's instance files, and naming them."""

import glob
import json
import os
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import platformdirs

from ..algorithms.errors import InputError

LIBRARY_PREFIX = "library:"
_REMEMBERED = "library-folders.json"


def library_folder() -> Path:
    """Where the standard libraries are fetched to, unless the user says otherwise."""
    return Path(os.environ.get("OPTBENCH_DATA") or _cache() / "data")


def remember_library_folder(folder: Path) -> None:
    """Have `library:` find what is fetched to `folder`."""
    if folder.resolve() not in (known := _remembered()) and folder != library_folder():
        with suppress(OSError):
            _cache().mkdir(parents=True, exist_ok=True)
            (_cache() / _REMEMBERED).write_text(json.dumps([str(path) for path in (folder.resolve(), *known)]))


def _remembered() -> list[Path]:
    try:
        return [Path(name) for name in json.loads((_cache() / _REMEMBERED).read_text())]
    except (OSError, ValueError, TypeError):
        return []


def _cache() -> Path:
    return Path(os.environ.get("OPTBENCH_CACHE") or platformdirs.user_cache_dir("optbench"))


def natural(text: object) -> list[tuple[int, str]]:
    """A sort key under which pmed2 comes before pmed10."""
    return [(int(digits or -1), word) for digits, word in re.findall(r"(\d{1,18})?(\D*)", str(text))]


def find_files(pattern: str, base: Path) -> list[Path]:
    if pattern.startswith(LIBRARY_PREFIX):
        return _find_in_libraries(pattern.removeprefix(LIBRARY_PREFIX))
    pattern = os.path.expanduser(pattern)
    if os.path.isfile(base / pattern):  # brackets in a file's own name are no pattern
        return [base / pattern]
    if os.path.isdir(base / pattern):
        raise InputError(f"{base / pattern} is a folder: name its files, as in '{pattern.rstrip('/')}/*.txt'")
    for attempt in (pattern, pattern.replace("[", "[[]")):
        found = [base / name for name in glob.glob(attempt, root_dir=base, recursive=True)]
        if found := [path for path in found if not path.is_dir()]:
            return sorted(found, key=natural)
    raise InputError(f"no file matches {base / pattern}")


def _find_in_libraries(pattern: str) -> list[Path]:
    """Each file from the first folder that has it."""
    found: dict[Path, Path] = {}
    for folder in (library_folder(), *_remembered(), _cache() / "data"):
        with suppress(InputError):
            found = {path.relative_to(folder): path for path in find_files(pattern.lstrip("/"), folder)} | found
    if not found:
        advice = f"run `optbench fetch {pattern.partition('/')[0]}`, or set OPTBENCH_DATA"
        raise InputError(f"no file matches {library_folder() / pattern}: {advice}")
    return [found[name] for name in sorted(found, key=natural)]


def stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def distinct_stems(contents: Mapping[Path, str]) -> dict[Path, str]:
    """Each file's stem, led by as many folders as it takes to tell it from other content with that stem."""
    namesakes = defaultdict(list)
    for path in contents:
        namesakes[stem(path)].append(path)
    names = {}
    for paths in namesakes.values():
        for depth in range(2 * max(len(path.absolute().parts) for path in paths)):
            tried = {path: _name(path, folders=depth // 2, suffix=depth % 2 == 1) for path in paths}
            if len({(name, contents[path]) for path, name in tried.items()}) == len(set(tried.values())):
                break
        names.update(tried)
    return names


def _name(path: Path, folders: int, suffix: bool) -> str:
    above = Path(os.path.abspath(path)).parts[1:-1]
    return "/".join([*above[max(0, len(above) - folders) :], path.name if suffix else stem(path)])
