/**
 * Max-min fairness. Four radio links share a channel, so each one's power is the others'
 * interference. Which powers give the worst link the best signal-to-interference-plus-noise ratio
 * (SINR)? The gains are made up.
 */
import { ratioProblem } from "../mod.ts";

const MAX_POWER_MW = 100;
const NOISE_MW = 0.1;

/** The share of each transmitter's power that reaches each receiver: `gains[receiver][transmitter]`. */
const gains: Record<string, Record<string, number>> = {
  office: { office: 0.9, lab: 0.04, store: 0.01, yard: 0.02 },
  lab: { office: 0.05, lab: 0.6, store: 0.03, yard: 0.01 },
  store: { office: 0.02, lab: 0.06, store: 0.4, yard: 0.03 },
  yard: { office: 0.03, lab: 0.02, store: 0.05, yard: 0.15 },
};
const links = Object.keys(gains);

const problem = ratioProblem().variables(links).box(0, MAX_POWER_MW).maximin();
for (const link of links) {
  const { [link]: signal, ...interference } = gains[link];
  problem.ratio({ [link]: signal }, 0, interference, NOISE_MW);
}

const { status, bound, variables, ratios } = await problem.solve();
if (status !== "optimal") throw new Error(`The solve ended as ${status}.`);

for (const [i, link] of links.entries()) {
  const power = variables[link].toFixed(1).padStart(5);
  console.log(`${link.padEnd(6)} ${power} mW, SINR ${ratios[i].toFixed(3)}`);
}
console.log(`No powers give every link more than ${bound.toFixed(3)}.`);
