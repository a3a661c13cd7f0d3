// Cases of other sizes, made from the ones in the repository.
import { readFileSync } from "node:fs";

/** @typedef {Record<string, any>} Row */
/** @typedef {{ buses: Row[], branches: Row[], generators: Row[], reserves: Row, agc: Row }} Case */

/** @param {string} file @returns {Case} */
const load = (file) => JSON.parse(readFileSync(file, "utf8"));

/** The same system over ten times the steps. @param {string} file */
export function longer(file) {
  const grid = load(file);
  Object.assign(grid.agc, { steps: 10 * grid.agc.steps, weight: grid.agc.weight / 10 });
  return grid;
}

/** Ten copies of the 118-bus network in a row, each tied to the last by two lines. @param {string} file */
export function wider(file) {
  const [one, grid] = [load(file), load(file)];
  for (let shift = 1000; shift < 10000; shift += 1000) {
    grid.buses.push(...one.buses.map((bus) => ({ ...bus, id: bus.id + shift })));
    grid.branches.push(...one.branches.map((line) => ({ ...line, from: line.from + shift, to: line.to + shift })));
    grid.generators.push(...one.generators.map((g) => ({ ...g, id: `${g.id}+${shift}`, bus: g.bus + shift })));
    for (const [bus, reactance_pu, limit_mw] of [[69, 0.05, 100], [12, 0.1, 50]]) {
      grid.branches.push({ from: bus + shift - 1000, to: bus + shift, reactance_pu, limit_mw });
    }
  }
  grid.reserves.spin_mw *= 10;
  return grid;
}

/** Twenty uncertain values: 12 steps, and the 8 largest loads, split up if there are fewer. @param {string} file */
export function twenty(file) {
  const grid = load(file);
  const loads = () => grid.buses.filter((bus) => bus.load_mw > 0).sort((a, b) => b.load_mw - a.load_mw);
  while (loads().length < 8) {
    const [largest] = loads();
    const id = Math.max(...grid.buses.map((bus) => bus.id)) + 1;
    grid.branches.push({ from: largest.id, to: id, reactance_pu: 0.02, limit_mw: null });
    grid.branches.push({ from: grid.buses[0].id, to: id, reactance_pu: 0.5, limit_mw: null });
    grid.buses.push({ id, load_mw: 0.4 * largest.load_mw });
    largest.load_mw *= 0.6;
  }
  const uncertain = loads().slice(0, 8);
  for (const bus of grid.buses) bus.deviation_mw = uncertain.includes(bus) ? 0.25 * bus.load_mw : 0;
  for (const field of ["nominal_mw", "deviation_mw"]) {
    const values = [grid.agc[field]].flat();
    grid.agc[field] = Array.from({ length: 12 }, (_, step) => values[step % values.length]);
  }
  grid.agc.weight *= grid.agc.steps / 12;
  grid.agc.steps = 12;
  return grid;
}
