"""Finding a campaign's instance files, and naming them."""

import glob
import os
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import platformdirs

from ..algorithms.errors import InputError

LIBRARY_PREFIX = "library:"


def library_folder() -> Path:
    """Where the standard libraries are kept."""
    return Path(os.environ.get("OPTBENCH_DATA") or Path(platformdirs.user_cache_dir("optbench")) / "data")


def natural(text: object) -> list[tuple[int, str]]:
    """A sort key under which pmed2 comes before pmed10."""
    return [(int(digits or -1), word) for digits, word in re.findall(r"(\d{1,18})?(\D*)", str(text))]


def find_files(pattern: str, base: Path) -> list[Path]:
    advice = ""
    if pattern.startswith(LIBRARY_PREFIX):
        pattern, base = pattern.removeprefix(LIBRARY_PREFIX), library_folder()
        advice = "; set OPTBENCH_DATA to the folder that holds the libraries"
    pattern = os.path.expanduser(pattern)
    if os.path.isfile(base / pattern):  # brackets in a file's own name are no pattern
        return [base / pattern]
    if os.path.isdir(base / pattern):
        raise InputError(f"{base / pattern} is a folder: name its files, as in '{pattern.rstrip('/')}/*.txt'")
    for attempt in (pattern, pattern.replace("[", "[[]")):
        found = [base / name for name in glob.glob(attempt, root_dir=base, recursive=True)]
        if found := [path for path in found if not path.is_dir()]:
            return sorted(found, key=natural)
    raise InputError(f"no file matches {base / pattern}{advice}")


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
