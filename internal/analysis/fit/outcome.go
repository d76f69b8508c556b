package fit

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"

	"sandwich/models"
)

// OutcomeOf identifies what a model of the data is the evidence of.
func OutcomeOf(data *models.Data) Outcome {
	outcome := Outcome{Kind: string(data.Info.Outcome), Response: data.Spec.Response, Measure: data.Measure()}
	observed := [][]float64{data.Y}
	switch data.Info.Outcome {
	case models.Points:
		outcome.Response, outcome.Window = data.Spec.X+", "+data.Spec.Y, data.Pattern.Window[:]
		observed = [][]float64{data.Pattern.X, data.Pattern.Y}
		if outcome.By = data.Spec.By; data.Pattern.Region != nil {
			hash := sha256.Sum256(fmt.Append(nil, data.Pattern.Region))
			outcome.Region = hex.EncodeToString(hash[:12])
		}
	case models.Binary:
		// Which of two classes is called positive does not change what was observed.
		outcome.Positive, observed[0] = data.Spec.Positive, make([]float64, len(data.Y))
		for i, y := range data.Y {
			observed[0][i] = math.Abs(y - data.Y[0])
		}
	}
	hash, record := sha256.New(), make([]byte, 0, 24)
	for i, row := range data.Rows {
		record = binary.LittleEndian.AppendUint64(record[:0], uint64(row))
		for _, values := range observed {
			record = binary.LittleEndian.AppendUint64(record, math.Float64bits(values[i]))
		}
		hash.Write(record)
	}
	outcome.Digest = hex.EncodeToString(hash.Sum(nil)[:12])
	return outcome
}
