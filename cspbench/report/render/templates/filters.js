// Shows the runs that pass every filter, and unpacks those that are not yet in the page.
const { choices, packs, runsAPack } = JSON.parse(document.getElementById("run-data").textContent);
const filters = document.querySelector(".filters");
const list = document.querySelector("#runs .list");
const more = document.getElementById("more");
const elements = [...list.children];
const plainRuns = elements.length;
const step = packs.length ? 200 : plainRuns;
let shown = step;
let latestRequest = 0;

async function unpack(number) {
  const bytes = Uint8Array.from(atob(packs[number]), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function build(runs) {
  const template = document.createElement("template");
  let open = { number: -1 };
  for (const run of runs.filter((run) => !elements[run])) {
    const number = Math.floor((run - plainRuns) / runsAPack);
    if (number !== open.number) open = { number, texts: await unpack(number) };
    template.innerHTML = open.texts[(run - plainRuns) % runsAPack];
    elements[run] ??= template.content.firstElementChild;
  }
}

async function showRuns() {
  const request = ++latestRequest;
  const wanted = [...filters.querySelectorAll("select")].map((select) => select.value);
  const passes = (run) => wanted.every((value, i) => !value || Number(value) === choices[run][i]);
  const passing = [...choices.keys()].filter(passes);
  const visible = passing.slice(0, shown);
  await build(visible);
  if (request !== latestRequest) return;
  list.replaceChildren(...visible.map((run) => elements[run]));
  more.hidden = visible.length === passing.length;
  const part = more.hidden ? "" : `, of which the first ${visible.length} show`;
  document.getElementById("count").textContent = `${passing.length} of ${choices.length} runs${part}.`;
}

function refilter() {
  shown = step;
  showRuns();
}

filters.addEventListener("change", refilter);
filters.addEventListener("reset", () => setTimeout(refilter)); // The values change after the event.
more.addEventListener("click", () => {
  shown += step;
  showRuns();
});
showRuns();
