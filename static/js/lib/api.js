// The JSON API.

/** @import { Dataset, ReadingOptions, Settings } from "./types.js" */

const UNREACHABLE = "The server did not answer. Check that Sandwich is still running, then try again.";

/** A refusal from the server, or with status 0 a failure to reach it. */
export class ApiError extends Error {
  /** @param {string} message @param {number} status @param {string} [field] the setting at fault */
  constructor(message, status, field) {
    super(message);
    this.status = status;
    this.field = field;
  }
}

/** @param {number} status @param {string} text */
function decode(status, text) {
  let body;
  try {
    body = JSON.parse(text);
  } catch {
    // An empty reply, or a proxy's own error page.
  }
  if (status >= 200 && status < 300) return body;
  throw new ApiError(body?.error ?? `The server answered with status ${status}.`, status, body?.field);
}

/**
 * Sends a request and returns the JSON reply. It throws an ApiError, or the signal's reason when aborted.
 * @param {"GET" | "POST" | "PATCH" | "DELETE"} method
 * @param {string} path
 * @param {unknown} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function request(method, path, body, signal) {
  const content =
    body === undefined ? {} : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  try {
    const response = await fetch(path, { method, signal, ...content });
    return decode(response.status, await response.text());
  } catch (error) {
    throw error instanceof ApiError || signal?.aborted ? error : new ApiError(UNREACHABLE, 0);
  }
}

/** The address of a run's page; with "/api" before it, of its JSON. @param {string} id */
export const runPath = (id) => `/runs/${encodeURIComponent(id)}`;

/** The address of a data set's page; with "/api" before it, of its JSON. @param {string} id */
export const datasetPath = (id) => `/datasets/${encodeURIComponent(id).replace("%3A", ":")}`;

/** Queues a run and returns its id. @param {string} dataset @param {Settings} settings with `kind` and `name`, if any @returns {Promise<string>} */
export async function queueRun(dataset, settings) {
  return (await request("POST", "/api/runs", { ...settings, dataset })).id;
}

/** Queues a run and goes to its page. @param {string} dataset @param {Settings} settings */
export async function startRun(dataset, settings) {
  location.assign(runPath(await queueRun(dataset, settings)));
}

/**
 * Uploads a file. Unlike fetch, XMLHttpRequest reports progress.
 * @param {File} file
 * @param {ReadingOptions} options
 * @param {(share: number) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<Dataset>}
 */
export async function upload(file, options, onProgress, signal) {
  const form = new FormData();
  form.append("options", JSON.stringify(options));
  form.append("file", file);
  const transfer = new XMLHttpRequest();
  transfer.upload.onprogress = (event) => onProgress(event.loaded / event.total);
  signal.addEventListener("abort", () => transfer.abort());
  await new Promise((resolve) => {
    transfer.onloadend = resolve;
    transfer.open("POST", "/api/datasets");
    transfer.send(form);
  });
  signal.throwIfAborted();
  if (transfer.status === 0) {
    throw new ApiError(
      "The upload broke off. Check that this is a file, not a folder, and that Sandwich is running.",
      0,
    );
  }
  return decode(transfer.status, transfer.responseText);
}
