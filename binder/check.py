"""Do what Binder would, short of building the image: `make binder-check`.

It checks the committed files, so commit first. It needs Linux, git and Chromium.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from tests import harness, tour

ROOT = Path(__file__).parents[1]
MEMORY_LIMIT = 1000  # MB: what mybinder.org guarantees.


def run(*command, **options):
    print("+", *command, flush=True)
    return subprocess.run(command, check=True, text=True, **options)


def plan_image(clone, folder):
    """Let repo2docker read binder/ and write its Dockerfile."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--quiet", "jupyter-repo2docker")
    user = ["--user-id", "1000", "--user-name", "jovyan"]
    dockerfile = run(folder / "bin/repo2docker", "--no-build", *user, clone, capture_output=True)
    for name in ("binder/requirements.txt", "binder/postBuild", "binder/start"):
        if name not in dockerfile.stdout + dockerfile.stderr:
            sys.exit(f"repo2docker's Dockerfile does not use {name}.")


def install(clone, folder):
    """Install from binder/ into a clean environment, and return its variables."""
    wanted = (clone / "binder/runtime.txt").read_text().strip().replace("-", "")
    python = shutil.which(wanted)
    if python is None or subprocess.run([python, "--version"], check=False).returncode:
        print(f"There is no {wanted} on the PATH, so this uses {sys.version.split()[0]}.")
        python = sys.executable
    run(python, "-m", "venv", folder)
    variables = {"PATH": f"{folder}/bin:{os.environ['PATH']}", "MPLCONFIGDIR": f"{folder}/fonts"}
    inside = {"cwd": clone, "env": os.environ | variables}
    run("pip", "install", "--quiet", "--requirement", "binder/requirements.txt", **inside)
    run("binder/postBuild", **inside)
    return variables


def compiled(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nb[ci]")}


def visit(clone, home, variables):
    """Open every page and a lesson with the server on one core, and return its peak memory."""
    core = str(min(os.sched_getaffinity(0)))
    command = ["taskset", "-c", core, "binder/start", "jupyter", "lab", *tour.LAB_OPTIONS]
    faults, samples, done = [], [], threading.Event()
    with (
        harness.jupyter_server(command, home=home, cwd=clone, env=variables) as server,
        harness.chromium() as browser,
    ):

        def watch():
            while not done.wait(0.5):
                samples.append(server.memory())

        threading.Thread(target=watch, daemon=True).start()
        page = harness.new_page(browser, faults=faults)
        for name, seconds in tour.tour_pages(page, server.url):
            print(f"{name} opened in {seconds:.1f} s")
        tour.upload_large_file(page)
        print("An 11 MB upload was analysed")
        if faults:  # JupyterLab itself may look for news, so only our pages are held to this.
            sys.exit("\n".join(faults))
        tour.move_a_slider_in_lab(page, server.url, f"notebooks/workshop/{tour.LESSON}")
        print("A slider moved in a lesson")
        done.set()
    return max(samples)


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        clone, environment = scratch / "clone", scratch / "environment"
        run("git", "clone", "--quiet", ROOT, clone)
        plan_image(clone, scratch / "repo2docker")
        variables = install(clone, environment)
        warmed = compiled(environment)
        peak = visit(clone, scratch / "home", variables)
        print(f"Peak memory: {peak:,.0f} MB (limit {MEMORY_LIMIT:,})")
        if not warmed or compiled(environment) != warmed:
            sys.exit("A visitor waited for a compile: postBuild did not warm everything.")
        if peak > MEMORY_LIMIT:
            sys.exit("That is more memory than Binder guarantees.")
        print("Nothing was compiled after postBuild. All is well.")


if __name__ == "__main__":
    main()
