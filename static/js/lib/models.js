// The models that the form offers.

/** @type {import("./types.js").Model[]} */
export const MODELS = [
  { name: "probit", title: "Probit regression", about: "Yes or no, with a straight boundary", outcome: "binary" },
  { name: "logit", title: "Logistic regression", about: "Yes or no, in log odds", outcome: "binary" },
  {
    name: "gp",
    title: "GP classification",
    about: "Yes or no, with a curved boundary",
    outcome: "binary",
    kernel: true,
  },
  { name: "poisson", title: "Poisson regression", about: "Counts of events", outcome: "count" },
  { name: "linear", title: "Linear regression", about: "A measured number", outcome: "continuous" },
  { name: "cox", title: "Cox process", about: "Where points fall on a map", outcome: "points", kernel: true },
];

/** @param {string | undefined} name */
export const findModel = (name) => MODELS.find((model) => model.name === name);

/** @param {string | undefined} name */
export const modelTitle = (name) => findModel(name)?.title ?? name ?? "";

/** @type {[string, string][]} */
export const KERNELS = [
  ["se", "Squared exponential"],
  ["matern52", "Matérn 5/2"],
  ["matern32", "Matérn 3/2"],
  ["exponential", "Exponential"],
];
