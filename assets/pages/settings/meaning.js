// The model behind search by meaning: getting it, and how far the indexing is.

import { model } from "../../api/meaning.js";
import { jobs } from "../../api/native.js";
import { session } from "../../api/session.js";
import { checkJobs, jobProgress } from "../../components/job-watch.js";
import { poll } from "../../components/polling.js";
import { button } from "../../ui/buttons.js";
import { confirmDialog } from "../../ui/dialog.js";
import { fill, h } from "../../ui/dom.js";
import { count, fileSize, number } from "../../ui/format.js";
import { errorNotice, facts } from "../../ui/layout.js";
import { settingsPage } from "./frame.js";

/** @import { ModelStatus } from "../../api/meaning.js" */
/** @import { Visit } from "../../ui/navigation.js" */

/** @param {Visit} visit */
export default async function meaning({ signal }) {
  let status = await model.status();
  const state = h("div.stack");
  /** @param {() => Promise<unknown>} change */
  const act = (change) => () => change().then(update).then(checkJobs);
  // The buttons last, so that they keep the focus.
  const get = button(
    `Download the model (${fileSize(status.downloadBytes)})`,
    act(model.download),
    {
      icon: "download",
      tone: "primary",
    },
  );
  const cancel = button(
    "Cancel",
    act(async () => status.job && jobs.cancel(status.job)),
  );
  const pause = button(
    "Pause",
    act(() => model.pause(true)),
    { icon: "pause" },
  );
  const resume = button(
    "Resume",
    act(() => model.pause(false)),
    { icon: "play" },
  );
  const remove = button("Remove the model", () =>
    confirmDialog("Remove the model?", {
      consequence: "Search by meaning stops until it is downloaded again. The index is kept.",
      submit: "Remove",
      onSubmit: act(model.remove),
    }),
  );

  function draw() {
    const { installed, paused, job } = status;
    const isWorking = job?.state === "running";
    const hasFailed = Boolean(job?.retryable);
    session.hasModel = installed;
    get.hidden = installed || (isWorking && !hasFailed);
    cancel.hidden = installed || !isWorking;
    pause.hidden = !installed || paused;
    resume.hidden = !installed || !(paused || hasFailed);
    remove.hidden = !installed;
    fill(
      state,
      installed ? describe(status) : offer(status),
      job &&
        (hasFailed
          ? errorNotice(job.text)
          : [jobProgress(job), h("p.muted", job.text ?? job.title)]),
    );
  }

  async function update() {
    status = await model.status();
    draw();
  }

  draw();
  poll(update, signal);
  return settingsPage(
    "settings/meaning",
    {
      title: "Meaning",
      subtitle: "Find pictures by what they show, and get suggestions of your own tags.",
    },
    h("div.stack", state, h("div.actions", get, cancel, pause, resume, remove)),
  );
}

/** @param {ModelStatus} status */
const offer = ({ name, bytes }) =>
  h(
    "p",
    `This needs a model, ${name}, which is downloaded once from Hugging Face and then takes `,
    `${fileSize(bytes)} in the data folder. It runs on the server: no picture leaves it.`,
  );

/** @param {ModelStatus} status */
const describe = ({ name, bytes, paused, indexedCount, postCount }) =>
  facts([
    ["Model", `${name}, ${fileSize(bytes)}`],
    [
      "Indexed",
      `${number(indexedCount)} of ${count(postCount, "post")}${paused ? ", paused" : ""}`,
    ],
  ]);
