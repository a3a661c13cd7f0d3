// The page solves what its controls say, and agrees with the command line.
import assert from "node:assert/strict";
import {
  INDICES,
  PHONE,
  browserTest,
  gridflex,
  indices,
  openBuiltIn,
  setScale,
  showTab,
  solved,
} from "./support/harness.js";

const native = (id, ...flags) => JSON.parse(gridflex("solve", `www/cases/${id}.json`, "--json", ...flags));

function assertClose(shown, expected, keys = INDICES) {
  for (const key of keys) {
    assert.ok(Math.abs(shown[key] - expected[key]) <= 1e-3, `${key}: ${shown[key]} against ${expected[key]}`);
  }
}

browserTest(
  "the page opens solving the 118-bus case, and a control changes the indices",
  async ({ open, site }) => {
    const page = await open();
    await solved(page);
    const first = await indices(page);
    assertClose(first, native("ieee118").indices);
    const bound = async (side) => Number(await page.innerText(`[data-bound=${side}]`));
    if (await page.locator("[data-bound]").count()) {
      assert.ok((await bound("lower")) <= first.tf && first.tf <= (await bound("upper")));
    }
    for (const title of ["The seven indices", "The bounds on TF, closing", "λ by bus", "λ by AGC step"]) {
      assert.equal(await page.getByRole("figure", { name: title }).locator(".plot-picture svg").count(), 1);
    }

    await setScale(page, "budget", 1);
    await solved(page);
    const second = await indices(page);
    assert.ok(second.tf < first.tf - 0.1);
    assertClose(second, native("ieee118", "--budget", "1").indices, ["tf"]);
    assert.equal(site.requests.filter((file) => file === "worker_bg.wasm").length, 1, "the worker is kept");
  },
);

browserTest("the three-bus case gives the figures worked out on paper", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "three-bus");
  assertClose(await indices(page), { tf: 0.5125, edupf: 0.5, eddnf: 0.6, agcf: 0.4 }, [
    "tf",
    "edupf",
    "eddnf",
    "agcf",
  ]);
  assert.equal(await page.innerText(".status-headline"), "Proved optimal");
});

browserTest("each slider moves the indices from the keyboard, and Reset undoes it", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "six-bus");
  const before = await indices(page);
  for (const [scale, key] of [
    ["budget", "Home"],
    ["ramp", "End"],
    ["lines", "End"],
  ]) {
    await page.press(`#${scale}-slider`, key);
    await solved(page);
    const after = await indices(page);
    assert.notEqual(after.tf, before.tf, scale);
    assertClose(after, native("six-bus", `--${scale}`, await page.inputValue(`#${scale}`)).indices, ["tf"]);
    await page.locator(".controls").getByRole("button", { name: "Reset" }).click();
    await solved(page);
    assertClose(await indices(page), before);
  }
});

browserTest("a slider answers before it is let go", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "six-bus");
  const box = await page.locator("#ramp-slider").boundingBox();
  const seen = [];
  await page.mouse.move(box.x + 0.2 * box.width, box.y + box.height / 2);
  await page.mouse.down();
  for (const share of [0.25, 0.35]) {
    await page.mouse.move(box.x + share * box.width, box.y + box.height / 2, { steps: 4 });
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await solved(page);
    seen.push((await indices(page)).tf);
  }
  assert.ok(seen[1] > seen[0], String(seen));
});

browserTest("a load that cannot be served is explained, and the page recovers", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "three-bus");
  const before = await indices(page);
  await setScale(page, "lines", 0.1);
  await solved(page, "error");
  assert.match(await page.innerText(".status"), /cannot be served[^]*MW/);
  assert.ok(Object.values(await indices(page)).every(Number.isNaN));
  await setScale(page, "lines", 1);
  await solved(page);
  assertClose(await indices(page), before);
});

browserTest("a scale that is no number is marked and changes nothing", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "three-bus");
  const before = await indices(page);
  for (const typed of ["fast", "-1", "1e999", ""]) {
    await setScale(page, "ramp", typed);
    assert.equal(await page.getAttribute("#ramp", "aria-invalid"), "true");
    assert.equal(await page.inputValue("#ramp"), typed);
    assert.deepEqual(await indices(page), before);
  }
  await setScale(page, "ramp", "1,5");
  assert.equal(await page.inputValue("#ramp"), "1.50");
});

browserTest("a chart's values can be read by pointer, by keyboard and as a table", async ({ open }) => {
  const page = await open();
  await openBuiltIn(page, "three-bus");
  const figure = page.getByRole("figure", { name: "The seven indices" });
  const reading = () => figure.locator(".plot-reading dd").allInnerTexts();
  await figure.locator(".plot").focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await reading(), ["EDUPF", "0.500"]);
  await figure.locator(".plot").hover();
  assert.deepEqual(await reading(), ["EDDNF", "0.600"]);
  await figure.getByRole("button", { name: "Table of" }).click();
  assert.match(await figure.getByRole("row", { name: /^AGCF/ }).innerText(), /0\.400/);
});

browserTest(
  "on a phone the indices and sliders are on the first screen, and nothing overflows",
  async ({ open }) => {
    const page = await open("", PHONE);
    await solved(page);
    for (const element of await page.locator("[data-index], .controls [type=range]").all()) {
      const box = await element.boundingBox();
      assert.ok(
        box.y + box.height <= PHONE.viewport.height,
        await element.evaluate((node) => node.outerHTML),
      );
    }
    await openBuiltIn(page, "six-bus");
    for (const [tab, button] of [
      ["results"],
      ["study", "Run the study"],
      ["sweep", "Run the sweep"],
      ["compare", "Pin this run"],
      ["report"],
    ]) {
      await showTab(page, tab);
      if (button) await page.locator("#view").getByRole("button", { name: button }).click();
      await page.waitForSelector("#view .plot-picture svg");
      assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 360, tab);
    }
  },
);
