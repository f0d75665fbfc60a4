"""What a user waits for in Chromium: the first paint of each widget, and the repaint after moving a control."""

import re
import tempfile
from pathlib import Path

import numpy as np

from scripts import browser

IMPORT = (
    "import sharkwidgets as sw\nfrom sharkwidgets import AgeingInspector, "
    "ElasticityInspector, GrowthExplorer, TaggingProfiler"
)
MEMORY = "import psutil\nprint(f'kernel {psutil.Process().memory_info().rss / 1e6:.0f} MB')"

FIRST_PAINT = """async index => {
  const app = window.jupyterapp, notebook = app.shell.currentWidget.content;
  notebook.activeCellIndex = index;
  const cell = notebook.widgets[index].node, start = performance.now();
  cell.scrollIntoView();
  app.commands.execute('notebook:run-cell');
  const drawn = () => [...cell.querySelectorAll('.bqplot .curve path')]
    .some(p => (p.getAttribute('d') || '').length > 30);
  do { await new Promise(requestAnimationFrame); } while (!drawn());
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""
# From the input event to the frame after the last change that it causes anywhere in the results.
REPAINT = """async ([widget, control, step]) => {
  let last = 0;
  const watcher = new MutationObserver(() => requestAnimationFrame(() => { last = performance.now(); }));
  watcher.observe(widget.querySelector('.sw-results'), {subtree: true, attributes: true, childList: true});
  const start = performance.now(), select = control.querySelector('select');
  if (select) {
    select.selectedIndex = 3 + (step + 1) % 6;
    select.dispatchEvent(new Event('change', {bubbles: true}));
  } else {
    const key = step % 12 < 6 ? 'ArrowRight' : 'ArrowLeft';
    control.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
  }
  while ((!last || performance.now() - last < 400) && performance.now() - start < 10000)
    await new Promise(r => setTimeout(r, 50));
  watcher.disconnect();
  return last ? last - start : NaN;
}"""
MOVES = [
    (0, "By eye", "k", "GrowthExplorer, k by eye"),
    (0, "By eye", "Linf", "GrowthExplorer, L∞ pinned: refit and 1,000-refit band"),
    (1, "Profile", "Reporting rate", "TaggingProfiler, reporting rate: refit and profile"),
    (2, "Elasticity", "Fishing mortality F", "ElasticityInspector, F: 2,000 draws"),
    (3, "Bias", "with", "AgeingInspector, another read (a dropdown; it has no slider)"),
]


def run() -> None:
    if browser.find_chromium() is None:
        print("\nThe browser timings were not run: Chromium is not on PATH.")
        return
    names = ["GrowthExplorer", "TaggingProfiler", "ElasticityInspector", "AgeingInspector"]
    with tempfile.TemporaryDirectory() as folder:
        browser.write_notebook(
            Path(folder) / "timing.ipynb", [IMPORT, *(f"sw.{name}()" for name in names), MEMORY]
        )
        with browser.server("lab", Path(folder)) as address, browser.browser_page() as page:
            browser.open_notebook(page, address, "timing.ipynb")
            page.evaluate("window.jupyterapp.commands.execute('notebook:run-cell').then(() => null)")
            print("\n| In Chromium | Time |\n|---|---|")
            for index, name in enumerate(names, 1):
                print(f"| {name}, first paint | {page.evaluate(FIRST_PAINT, index):.0f} ms |", flush=True)
                page.wait_for_timeout(1000)
            for index, tab, label, title in MOVES:
                widget = browser.widgets(page).nth(index)
                browser.open_tab(widget, tab)
                if label == "Linf":
                    widget.get_by_label("Pin").first.check()
                    browser.settle(widget)
                handles = [widget.element_handle(), browser.control(widget, label).element_handle()]
                times = [page.evaluate(REPAINT, [*handles, step]) for step in range(21)]
                print(f"| {title} | {np.median(times):.0f} ms |", flush=True)
            page.evaluate("window.jupyterapp.shell.currentWidget.content.activeCellIndex = 5")
            browser.lab_command(page, "notebook:run-cell")
            print(
                "\nWith all four widgets in use: "
                f"{page.get_by_text(re.compile(r'^kernel .* MB')).inner_text().strip()}."
            )
