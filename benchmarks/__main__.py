"""Run the named benchmarks, or all. Exits with 1 if a target is missed."""

import argparse
import os
import pkgutil
import platform
import sys
from importlib import import_module

import psutil

import benchmarks


def main() -> int:
    modules = pkgutil.iter_modules(benchmarks.__path__)
    topics = [module.name for module in modules if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(topics))
    names = parser.parse_args().names or topics
    if unknown := [name for name in names if name not in topics]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(topics)}")

    print(
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, "
        f"{os.cpu_count()} cores, {psutil.cpu_percent(interval=1):.0f}% busy before the start"
    )
    missed = False
    for name in names:
        topic = import_module(f"benchmarks.{name}")
        print(f"\n{name}: {(topic.__doc__ or name).splitlines()[0]}", flush=True)
        for figure in topic.measure():
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
