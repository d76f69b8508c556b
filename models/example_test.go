package models_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/models"
)

func ExamplePrepare() {
	sample, err := datasets.FindSample("pima")
	if err != nil {
		log.Fatal(err)
	}
	table, err := datasets.Read(bytes.NewReader(sample.Bytes()), sample.File, datasets.Options{})
	if err != nil {
		log.Fatal(err)
	}
	data, err := models.Prepare(table, models.Spec{Model: "probit", Response: "diabetes"})
	if err != nil {
		log.Fatal(err)
	}
	joint, err := data.Joint(models.KernelValues{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := inference.Sandwich(context.Background(), joint, inference.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, about %.0f\n", result.Status, result.Estimate)
	// Output: tight, about -389
}
