package cli

import (
	"strings"
	"testing"
)

func TestTheComparisonThatScriptsRelyOn(t *testing.T) {
	args := []string{"compare", "sample:pima532", "--candidate", "none", "--candidate", "glu,bmi", "--candidate", "glu; model=probit", "--sensitivity=false"}
	result := invokeJSON(t, "", args...)
	ranked := result["models"].([]any)
	if result["rows"] != 532.0 || result["decided"] != true || len(ranked) != 3 {
		t.Fatalf("got %v", result)
	}
	best, last := ranked[0].(map[string]any), ranked[2].(map[string]any)
	mustHaveKeys(t, best["evidence"], "lower", "upper", "estimate", "status", "reason")
	if own := best["log_bayes_factor"].(map[string]any); own["lower"] != 0.0 || own["upper"] != 0.0 {
		t.Errorf("the best model's own factor is %v", own)
	}
	if len(best["predictors"].([]any)) != 2 || len(last["predictors"].([]any)) != 0 || last["log_bayes_factor"].(map[string]any)["upper"].(float64) >= 0 {
		t.Errorf("the best is %v, and the last %v", best, last)
	}
	if _, text, _ := invoke("", args...); !strings.HasPrefix(text, "The data are about 3,") || !strings.Contains(text, "intercept only") {
		t.Errorf("the text is:\n%s", text)
	}
}

func TestTooManySubsetsAreRefused(t *testing.T) {
	if status, _, stderr := invoke("", "compare", "sample:sonar", "--all-subsets"); status == 0 || !strings.Contains(stderr, "at most 12 (--predictors)") {
		t.Errorf("status %d: %s", status, stderr)
	}
}
