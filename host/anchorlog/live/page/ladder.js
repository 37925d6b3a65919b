// The wind's stages, and the two things that only a person can say of them: done, and all clear.

import { element, setText, showList } from "./dom.js";
import { person, rememberPerson } from "./setup.js";

const down = (speed_ms) => (Math.floor(10 * speed_ms + 1e-6) / 10).toFixed(1);

element("decision-no").addEventListener("click", () => element("decision").close());

export function showLadder(ladder, lost, request) {
  element("ladder").hidden = !ladder;
  if (!ladder) return;
  element("ladder").classList.toggle("calling", ladder.stages.some((stage) => stage.tone === "act"));
  const about = [`Wind limits at ${ladder.where}.`, ladder.responsible && `Responsible: ${ladder.responsible}.`, ladder.cleared];
  setText(element("ladder-about"), about.filter(Boolean).join(" "));
  showList(element("stages"), "stage", ladder.stages, (row, stage) => fill(row, stage, lost, request), (stage) => stage.name);
}

function fill(row, stage, lost, request) {
  const shown = JSON.stringify([stage, lost]);
  if (row.shown === shown) return; // a site may have hundreds
  row.shown = shown;
  const part = (name) => row.querySelector(`.${name}`);
  const unknown = lost && stage.tone !== "act";
  row.dataset.tone = unknown ? "blind" : stage.tone;
  setText(part("stage-name"), stage.name);
  setText(part("step"), unknown ? "Unknown" : stage.title);
  setText(part("action"), stage.done ? `${stage.action}: done ${stage.done}` : stage.action);
  const lead = stage.lead_time_min ? ` · takes ${stage.lead_time_min} min` : "";
  setText(part("speeds"), `gust ${down(stage.gust_ms)} · mean ${down(stage.mean_ms)} m/s${lead}`);

  const [done, clear] = [part("done"), part("all-clear")];
  done.hidden = Boolean(stage.done);
  done.disabled = lost;
  done.onclick = () =>
    ask(request, "done", stage, {
      title: `Is it done for ${stage.name}?`,
      words: `“${stage.action}”. From now until the all clear, this stage raises no alarm.`,
      yes: "Yes, it is done",
    });
  clear.hidden = stage.clear_in_min === null;
  clear.disabled = lost || stage.clear_in_min > 0;
  setText(clear, stage.clear_in_min ? `All clear in ${stage.clear_in_min} min at the earliest` : "Give the all clear");
  clear.onclick = () =>
    ask(request, "all-clear", stage, {
      title: `All clear for ${stage.name}?`,
      words: "Look at the sky, and have the anchors inspected first. The stage is then watched again.",
      yes: "Yes, all clear",
    });
}

function ask(request, path, stage, { title, words, yes }) {
  const [field, problem] = [element("decision-person"), element("decision-problem")];
  setText(element("decision-title"), title);
  setText(element("decision-words"), words);
  setText(element("decision-yes"), yes);
  field.value = person();
  problem.hidden = true;
  element("decision-yes").onclick = async () => {
    rememberPerson(field.value);
    try {
      await request(path, { stage: stage.name });
      element("decision").close();
    } catch (error) {
      setText(problem, error.refusal ?? "It was not recorded: the laptop does not answer. Try again.");
      problem.hidden = false;
    }
  };
  element("decision").showModal();
}
