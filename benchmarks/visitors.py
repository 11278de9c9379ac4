"""Many visitors at once, each moving a slider: `python -m benchmarks.visitors`.

The browsers run on the server's machine and compete with it for the cores, so the times are
worse than those of visitors with their own computers. The server's CPU time is its own.
"""

import argparse
import contextlib
import os
import time

import numpy as np
import psutil

from tests import harness

PAGES = ("analyse", "explore")  # The two with a verdict to wait for. Explore also simulates.

# Moves the slider a stop every few seconds, and times each new verdict on its way to the screen.
MOVE = """(slider, [moves, pause, delay]) => {
  const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
  const verdict = () => document.querySelector(".fecrt-verdict")?.textContent;
  window.latencies = (async () => {
    const times = [];
    await sleep(delay);
    for (let move = 0; move < moves; move++) {
      const before = verdict(), start = performance.now();
      const changed = new Promise((done) => {
        const watcher = new MutationObserver(() => {
          if (verdict() === before) return;
          watcher.disconnect();
          requestAnimationFrame(done);
        });
        watcher.observe(document.body, { childList: true, subtree: true });
      });
      slider.stepDown();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      if (!(await Promise.race([changed, sleep(30000)]))) throw new Error("No verdict in 30 s");
      times.push(performance.now() - start);
      await sleep(pause - times.at(-1));
    }
    return times;
  })();
}"""


def cpu_seconds(server):
    total = 0
    for process in server.processes():
        with contextlib.suppress(psutil.Error):
            total += sum(process.cpu_times()[:2])
    return total


def spread(values, unit):
    median, high = np.percentile(values, [50, 95])
    return f"median {median:,.0f} {unit}, 95th percentile {high:,.0f} {unit}"


def arrive(browser, server, visitors):
    # With no graphics card, drawing the spinners would take the cores from the server.
    pages = [harness.new_page(browser, reduced_motion="reduce") for _ in range(visitors)]
    start, cpu = time.perf_counter(), cpu_seconds(server)
    for index, page in enumerate(pages):
        url = f"{server.url}voila/render/{PAGES[index % len(PAGES)]}.ipynb"
        page.context.set_default_timeout(300_000)
        page.evaluate("url => { setTimeout(() => location.assign(url)); }", url)
    for page in pages:
        page.wait_for_url("**/*.ipynb*", wait_until="commit")
        harness.wait_until_ready(page)
    print(f"All {visitors} pages open after {time.perf_counter() - start:.1f} s")
    for page in pages:
        page.wait_for_function("!document.querySelector('[aria-busy=true]')", polling=200)
    print(f"  their simulations refined after {time.perf_counter() - start:.1f} s")
    print(
        f"  server CPU a page, simulation included: {(cpu_seconds(server) - cpu) / visitors:.2f} s"
    )
    return pages


def move_sliders(pages, server, moves, pause):
    sliders = [
        page.get_by_role("slider", name="Target efficacy").element_handle(timeout=30_000)
        for page in pages
    ]
    cpu = cpu_seconds(server)
    for index, slider in enumerate(sliders):
        slider.evaluate(MOVE, [moves, 1000 * pause, 1000 * pause * index / len(pages)])
    times = [page.evaluate("window.latencies") for page in pages]
    print(f"Slider to verdict, each visitor moving {moves} times, every {pause:g} s")
    for index, name in enumerate(PAGES[: len(pages)]):
        print(f"  {name}: {spread(times[index :: len(PAGES)], 'ms')}")
    per_move = (cpu_seconds(server) - cpu) / (moves * len(pages))
    print(f"  server CPU a move, simulation included: {1000 * per_move:.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    parser.add_argument("--moves", type=int, default=10)
    parser.add_argument("--pause", type=float, default=3, help="seconds between moves")
    args = parser.parse_args()

    print(f"{args.visitors} visitors and the server on {os.cpu_count()} cores")
    limit = ["--max-pages", str(args.visitors)]
    with harness.app_server(*limit) as server, harness.chromium() as browser:
        idle = server.memory()
        pages = arrive(browser, server, args.visitors)
        move_sliders(pages, server, args.moves, args.pause)
        busy = server.memory()
        for page in pages:
            harness.leave(page)
        harness.wait_for(lambda: not server.kernels(), seconds=90)
        print(f"Memory before they came: {idle:,.0f} MB")
        each = (busy - idle) / args.visitors
        print(f"Memory with them: {busy:,.0f} MB, or {each:.0f} MB each (target: at most 400)")
        print(f"Memory after they left: {server.memory():,.0f} MB, with no kernel running")


if __name__ == "__main__":
    main()
