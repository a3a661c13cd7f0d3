import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv";
import { THREE_BUS, button, enter, notice, openFile, shows } from "./support/editing.js";
import { ROOT, SITE, browserTest, download, indices, showTab, solved } from "./support/harness.js";

const conforms = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(readFileSync(`${SITE}/case.schema.json`)));
const saved = async (page) => JSON.parse((await download(button(page, "Save file"))).text);

async function editor(open, options) {
  const page = await open(THREE_BUS, options);
  await showTab(page, "edit");
  return page;
}

browserTest("an edit changes the result, is listed, and can be undone and redone", async ({ open }) => {
  const page = await editor(open);
  await button(page, "Generators").click();
  await enter(page, "generators-0-ramp_down_mw", "22,5");
  await solved(page);
  assert.equal((await indices(page)).eddnf, 0.75);
  await page.keyboard.press("Control+z");
  await shows(page, "generators-0-ramp_down_mw", "18");
  await button(page, "Redo").click();
  await button(page, /^Changes/).click();
  assert.match(await page.innerText(".changes tbody"), /G1, Ramp down \(MW\)\s+18\s+22\.5/);
  await button(page, "Revert G1, Ramp down (MW)").click();
  await solved(page);
  assert.equal((await indices(page)).eddnf, 0.6);
});

browserTest("a bad value is marked, survives a reload, and costs no other edit", async ({ open }) => {
  const page = await editor(open);
  await enter(page, "buses-1-load_mw", "6o");
  await enter(page, "buses-2-deviation_mw", 12);
  await page.reload();
  await shows(page, "buses-1-load_mw", "6o");
  assert.equal(await page.getAttribute("#buses-1-load_mw", "aria-invalid"), "true");
  await showTab(page, "results");
  await button(page, "Go to the editor").click();
  await button(page, "Lines").click();
  await button(page, "Bus 2, Load (MW)").click();
  await page.waitForSelector("#buses-1-load_mw:focus");
  await enter(page, "buses-1-load_mw", 60);
  await solved(page);
  assert.equal((await indices(page)).eddnf, 0.75);
});

browserTest("rows are added, removed and taken out of service, and the file opens again", async ({ open }) => {
  const page = await editor(open);
  await button(page, "Add bus").click();
  await enter(page, "buses-3-name", "<b>=Port</b>");
  await button(page, "Lines").click();
  await button(page, "Add line").click();
  await page.uncheck("#branches-2-in_service");
  await button(page, "Remove Line 1–2").click();
  const { name, bytes, text } = await download(button(page, "Save file"));
  const file = JSON.parse(text);
  assert.deepEqual(file.branches.map((b) => [b.from, b.to, b.in_service ?? true]), [[1, 3, true], [2, 3, false], [1, 4, true]]);
  assert.ok(conforms(file), JSON.stringify(conforms.errors));

  const other = await editor(open);
  await openFile(other, { name, mimeType: "application/json", buffer: bytes });
  await shows(other, "buses-3-name", "<b>=Port</b>");
});

browserTest("a block is pasted from a spreadsheet as one step", async ({ open }) => {
  const page = await editor(open, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.evaluate(() => navigator.clipboard.writeText("55\t11\r\n85\t17\r\n0\t0\r\n"));
  await page.focus("#buses-1-load_mw");
  await page.keyboard.press("Control+v");
  await notice(page, "Pasted 3 rows");
  assert.deepEqual((await saved(page)).buses.map((bus) => bus.load_mw), [0, 55, 85, 0]);
  await button(page, "Undo").click();
  await button(page, "Copy table").click();
  await notice(page, "Copied");
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^Bus\tLoad \(MW\).*\n2\t60\t12\t\r?\n3\t90\t18\t\r?\n$/s);
});

browserTest("a long table is paged and searched", async ({ open }) => {
  const page = await open();
  await showTab(page, "edit");
  await page.press("#buses-49-load_mw", "ArrowDown");
  await page.waitForSelector("#buses-50-load_mw:focus");
  await page.getByLabel("Find rows").fill("116");
  await shows(page, "buses-115-id", "116");
  assert.equal(await page.locator(".grid tbody tr").count(), 1);
});

test("the schema takes every shipped case, and refuses mistakes", () => {
  const cases = ["www/cases", "tests/cases/small"].flatMap((folder) =>
    readdirSync(`${ROOT}/${folder}`).filter((name) => name !== "expected.json").map((name) => `${ROOT}/${folder}/${name}`),
  );
  for (const file of cases) assert.ok(conforms(JSON.parse(readFileSync(file))), file);
  const [, sparse] = readFileSync(`${ROOT}/docs/case-format.md`, "utf8").match(/```json(.*?)```/s);
  assert.ok(conforms(JSON.parse(sparse)), "the manual's shortest case");
  const good = JSON.parse(readFileSync(cases[0]));
  for (const bus of [{ nmae: "x" }, { id: 1.5 }, { deviation_mw: -1 }, { load_mw: undefined }]) {
    assert.ok(!conforms({ ...good, buses: [{ ...good.buses[0], ...bus }] }), JSON.stringify(bus));
  }
});
