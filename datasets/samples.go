package datasets

import (
	"embed"
	"encoding/json"
	"strings"

	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

//go:embed samples
var sampleFiles embed.FS

// Sample is a data set that ships in the binary.
type Sample struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	About  string `json:"about"`
	Credit string `json:"credit"`
	// File is the name to read or download it under.
	File      string `json:"file"`
	Simulated bool   `json:"simulated"`
	// Settings are run settings that suit it, under the API's names.
	Settings json.RawMessage `json:"settings"`
}

const (
	fromMlbench  = " From the R package mlbench (GPL-2)."
	fromMASS     = " From the R package MASS (GPL-2 or GPL-3)."
	fromSpatstat = " From the R package spatstat.data (GPL-2 or later)."
	niddk        = "US National Institute of Diabetes and Digestive and Kidney Diseases."
	simulated    = "Simulated by Sandwich from a fixed seed. These are not real data."
)

// Samples lists the built-in data sets.
func Samples() []Sample {
	return []Sample{
		{
			Name: "pima", Title: "Pima diabetes", File: "pima.csv", Credit: niddk + fromMlbench,
			About:    "Diabetes in 768 women, from eight clinical measurements. The sandwich closes almost at once.",
			Settings: []byte(`{"model":"probit","response":"diabetes"}`),
		},
		{
			Name: "pima532", Title: "Pima, complete records", File: "pima532.csv", Credit: niddk + fromMASS,
			About:    "The 532 complete records of the Pima study, a standard test for comparing sets of predictors.",
			Settings: []byte(`{"model":"logit","response":"type","prior_sd":10,"predictors":["npreg","glu","bmi","ped"]}`),
		},
		{
			Name: "ionosphere", Title: "Ionosphere radar", File: "ionosphere.csv", Credit: "Sigillito and others, 1989." + fromMlbench,
			About:    "351 radar returns, good or bad, with 34 features. The posterior is skewed, so the bounds need tightening.",
			Settings: []byte(`{"model":"probit","response":"Class"}`),
		},
		{
			Name: "sonar", Title: "Sonar: mines or rocks", File: "sonar.csv", Credit: "Gorman and Sejnowski, 1988." + fromMlbench,
			About:    "208 echoes in 60 frequency bands. With so few rows a coefficient, a mean-field fit fails.",
			Settings: []byte(`{"model":"probit","response":"Class"}`),
		},
		{
			Name: "heart", Title: "Heart disease", File: "heart.libsvm", Credit: "Statlog project. From LIBLINEAR (BSD-3-Clause).",
			About:    "Heart disease in 270 patients, from 13 scaled features, in LIBSVM format.",
			Settings: []byte(`{"model":"probit","response":"label"}`),
		},
		{
			Name: "crabs", Title: "Rock crabs", File: "crabs.csv", Credit: "Campbell and Mahon, 1974." + fromMASS,
			About:    "The sex of 200 crabs from their colour form and five body measurements, by a Gaussian process.",
			Settings: []byte(`{"model":"gp","response":"sex","predictors":["sp","FL","RW","CL","CW","BD"],"length_scale":4,"signal_sd":20}`),
		},
		{
			Name: "insurance", Title: "Car insurance claims", File: "insurance.csv", Credit: "Baxter, Coutts and Ross, 1980." + fromMASS,
			About:    "Claims in 64 groups of drivers, by engine size and age, with the number of policyholders as exposure.",
			Settings: []byte(`{"model":"poisson","response":"Claims","exposure":"Holders","predictors":["Group","Age"]}`),
		},
		{
			Name: "warpbreaks", Title: "Breaks in yarn", File: "warpbreaks.csv", Credit: "Tippett, 1950. From R's datasets package (GPL).",
			About:    "Breaks on 54 looms, by wool and tension. The counts vary more than a Poisson allows.",
			Settings: []byte(`{"model":"poisson","response":"breaks"}`),
		},
		{
			Name: "sleepstudy", Title: "Days without sleep", File: "sleepstudy.csv", Credit: "Belenky and others, 2003. From the R package lme4 (GPL-2 or later).",
			About:    "Reaction times, in milliseconds, of 18 people over ten days of little sleep. Each has a slope of their own.",
			Settings: []byte(`{"model":"gaussian","formula":"Reaction ~ Days + (1 + Days | Subject)"}`),
		},
		{
			Name: "toothgrowth", Title: "Vitamin C and teeth", File: "toothgrowth.csv", Credit: "Crampton, 1947, as given by Bliss, 1952. From R's datasets package (GPL).",
			About:    "A two-way experiment on 60 guinea pigs: three doses of vitamin C, as orange juice or as ascorbic acid.",
			Settings: []byte(`{"model":"gaussian","formula":"len ~ supp * factor(dose)"}`),
		},
		{
			Name: "epil", Title: "Seizures in a trial", File: "epil.csv", Credit: "Thall and Vail, 1990." + fromMASS,
			About:    "Seizures of 59 patients, each counted four times, on a drug or a placebo. The counts repeat, and vary widely.",
			Settings: []byte(`{"model":"negbin","formula":"y ~ lbase * trt + lage + V4 + (1 | subject)"}`),
		},
		{
			Name: "lung", Title: "Survival with lung cancer", File: "lung.csv", Credit: "Loprinzi and others, 1994. From the R package survival (LGPL-2 or later).",
			About:    "Days that 228 patients lived. Some were still alive at the end, so their times are censored.",
			Settings: []byte(`{"model":"weibull","formula":"Surv(time, status) ~ age + sex"}`),
		},
		{
			Name: "wine", Title: "Bitterness of wine", File: "wine.csv", Credit: "Randall, 1989. From the R package ordinal (GPL-2 or later).",
			About:    "Nine judges rate eight bottles from 1 to 5. The ratings have an order, but no fixed distances.",
			Settings: []byte(`{"model":"ordinal","formula":"rating ~ temp + contact + (1 | judge)"}`),
		},
		{
			Name: "mcycle", Title: "A crash helmet", File: "mcycle.csv", Credit: "Silverman, 1985." + fromMASS,
			About:    "The acceleration of a head in the milliseconds after a simulated crash. No straight line follows it, and a smooth does.",
			Settings: []byte(`{"model":"gaussian","formula":"accel ~ s(times)"}`),
		},
		{
			Name: "finpines", Title: "Finnish pines", File: "finpines.csv", Credit: "Penttinen." + fromSpatstat,
			About:    "Where 126 pine saplings stand in a plot of 10 by 10 metres.",
			Settings: []byte(`{"model":"cox","x":"x","y":"y","window":[-5,5,-8,2],"grid":"32x32","length_scale":1,"signal_sd":1}`),
		},
		{
			Name: "bei", Title: "Rainforest trees", File: "bei.csv", Credit: "Hubbell, Foster and Condit." + fromSpatstat,
			About:    "Where 3,604 trees of one species stand in 1,000 by 500 metres of rainforest in Panama.",
			Settings: []byte(`{"model":"cox","x":"x","y":"y","window":[0,1000,0,500],"grid":"40x20","length_scale":50,"signal_sd":1.5}`),
		},
		{
			Name: "shots", Title: "Shot chart (simulated)", File: "shots.csv", Credit: simulated, Simulated: true,
			About:    "A simulated season for three basketball players: A shoots threes, B stays at the rim, and C likes the mid-range.",
			Settings: []byte(`{"model":"cox","where":"PLAYER_NAME=Simulated shooter A","grid":"50x40","length_scale":4,"signal_sd":2}`),
		},
		{
			Name: "moons", Title: "Two moons (simulated)", File: "moons.csv", Credit: simulated, Simulated: true,
			About:    "200 simulated points in two interlocking arcs, which no straight line separates.",
			Settings: []byte(`{"model":"gp","response":"moon","length_scale":0.8,"signal_sd":3}`),
		},
		{
			Name: "regression", Title: "Known evidence (simulated)", File: "regression.csv", Credit: simulated, Simulated: true,
			About:    "A simulated linear regression. Its evidence has a closed form, so you can watch the bounds close on the truth.",
			Settings: []byte(`{"model":"linear","response":"y"}`),
		},
	}
}

// FindSample returns the sample with the given name.
func FindSample(name string) (Sample, error) {
	var names []string
	for _, sample := range Samples() {
		if strings.EqualFold(sample.Name, name) {
			return sample, nil
		}
		names = append(names, sample.Name)
	}
	return Sample{}, fault.New(fault.NotFound, "There is no sample %s. The samples are %s.", note.Quoted(name), strings.Join(names, ", "))
}

// Bytes returns the sample's file, or nil if s is not one of [Samples].
func (s Sample) Bytes() []byte {
	if simulate, ok := simulators[s.Name]; ok {
		return simulate()
	}
	data, _ := sampleFiles.ReadFile("samples/" + s.File)
	return data
}
