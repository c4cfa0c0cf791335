"""Runs the examples of the README and docs/, and the conformance suite on every shipped plugin.

A block tagged `sh` runs in a scratch copy of the source root, with `ife` on PATH. One tagged `ini`
is solved. One tagged `c` is run if it has a main, verified if it is a plugin, and else compiled.
The blocks of a page share their folder. A block whose first line is a comment holding only a file
name is saved under that name.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(sys.argv[1]).resolve()
COMPILE = "cc -std=c11 -Wall -Werror $(pkg-config --cflags ife)"


def run(label: str, script: str, folder: Path) -> bool:
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=120, check=False)
    if done.returncode != 0:
        print(f"FAILED: {label}\n{script}\n{done.stdout}", flush=True)
    return done.returncode == 0


def script_for(language: str, text: str, folder: Path) -> str:
    if language == "sh":
        return text
    named = re.match(rf"(?:;|#|/\*) *([\w-]+\.{language})\b", text)
    name = named[1] if named else f"example.{language}"
    (folder / name).write_text(text)
    if language == "ini":
        return f"ife solve {name}"
    if "int main(" in text:
        return f"{COMPILE} {name} $(pkg-config --libs ife) -lm -o example && ./example"
    if "IFE_PLUGIN(" in text:
        return f"{COMPILE} -shared -fPIC {name} -lm -o x.so && ife plugins verify ./x.so && rm x.so"
    return f"{COMPILE} -Wno-unused -fsyntax-only {name}"


def run_page(page: Path, scratch: Path) -> list[bool]:
    folder = scratch / page.stem
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    text = page.read_text()
    return [run(f"{page.relative_to(ROOT)}:{text.count(chr(10), 0, block.start()) + 1}",
                script_for(block[1], block[2], folder), folder)
            for block in re.finditer(r"^```(sh|ini|c)\n(.*?)^```$", text, re.M | re.S)]


def verify(plugin: Path) -> list[bool]:
    return [run(plugin.name, f"ife plugins verify {shlex.quote(str(plugin))}", ROOT)]


def main() -> int:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        scratch, prefix = Path(name), Path(name) / "staged"
        subprocess.run(["meson", "install", "--no-rebuild", "--quiet", "-C", BUILD, "--destdir",
                        prefix], check=True)
        os.environ["PATH"] = f"{next(prefix.rglob('bin'))}:{os.environ['PATH']}"
        os.environ["PKG_CONFIG_PATH"] = str(next(prefix.rglob("pkgconfig")))
        pages = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
        plugins = sorted(prefix.rglob("ife-plugins/*.so"))
        jobs = [pool.submit(run_page, page, scratch) for page in pages]
        jobs += [pool.submit(verify, plugin) for plugin in plugins]
        results = [passed for job in jobs for passed in job.result()]
    print(f"{len(results) - len(plugins)} examples and {len(plugins)} plugins:",
          f"{results.count(False)} went wrong")
    return 0 if plugins and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
