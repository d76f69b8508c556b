package released

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"sandwich/internal/cli"
)

func invoke(t *testing.T, args ...string) string {
	t.Helper()
	var out, errs strings.Builder
	if cli.Main(args, strings.NewReader(""), &out, &errs) != 0 {
		t.Fatalf("%v: %s", args, errs.String())
	}
	return out.String()
}

func TestFlags(t *testing.T) {
	// A flag's line says whether it takes a value.
	flagLine := regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)( \S)?`)
	var lines []string
	for _, command := range []string{"", "serve", "worker", "inspect", "fit", "compare", "crossval", "samples", "backup"} {
		for _, match := range flagLine.FindAllStringSubmatch(invoke(t, strings.Fields(command+" --help")...), -1) {
			lines = append(lines, strings.Join(strings.Fields("sandwich "+command+" "+match[1]), " ")+map[bool]string{true: " VALUE"}[match[2] != ""])
		}
	}
	holdTo(t, "flags.txt", lines)
}

// seeded covers each model, preset and command.
var seeded = []string{
	"fit sample:pima",
	"fit sample:pima --preset paper",
	"fit sample:heart --preset paper --gradient reparam --iterations 200",
	"fit sample:heart --preset paper --batch-size 64 --iterations 200 --tighten",
	"fit sample:heart --model logit --baselines laplace,ep,hmc",
	"fit sample:heart --model logit --order 3 --seed 7 --prior-sd 2 --prior-mean 0.1",
	"fit sample:crabs --model logit --response sex --predictors sp,FL,RW --no-standardize",
	"fit sample:sonar --where Class=M --response V1 --model linear --predictors V2,V3",
	"fit sample:insurance",
	"fit sample:warpbreaks --model poisson --prior-sd 3 --family meanfield --start prior",
	"fit sample:crabs --model linear --response RW --predictors sp,sex,CL",
	"fit sample:regression --preset paper",
	"fit sample:moons --model gp",
	"fit sample:moons --model gp --kernel matern32 --length-scale 1 --signal-sd 2",
	"fit sample:finpines --model cox --grid 8x8",
	"fit sample:finpines --model cox --grid 6x6 --kernel exponential --length-scale 2 --signal-sd 1 --mean 0",
	"fit sample:shots --model cox --grid 10x8 --length-scale 8 --signal-sd 1",
	"compare sample:pima532 --predictors npreg,glu,bmi,age --all-subsets",
	"compare sample:heart --candidate model=probit --candidate model=logit --candidate none",
	"crossval sample:heart --folds 3",
	"crossval sample:warpbreaks --splits 3",
	"crossval sample:crabs --model linear --response RW --predictors sex,CL --folds 3",
	"inspect sample:crabs",
}

// flatten gives each value in decoded JSON its path.
func flatten(into map[string]any, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			flatten(into, path+"."+key, member)
		}
	case []any:
		for i, member := range value {
			flatten(into, fmt.Sprintf("%s[%d]", path, i), member)
		}
	default:
		into[path] = value
	}
}

var index = regexp.MustCompile(`\[\d+\]`)

// fieldsOf lists the fields of JSON text, with their types.
func fieldsOf(t *testing.T, owner string, text []byte) (values map[string]any, fields []string) {
	t.Helper()
	var decoded any
	if err := json.Unmarshal(text, &decoded); err != nil {
		t.Fatalf("%s: %v", owner, err)
	}
	values = map[string]any{}
	flatten(values, "", decoded)
	for path, value := range values {
		if value != nil {
			fields = append(fields, fmt.Sprintf("%s %s %T", owner, index.ReplaceAllString(path, "[]"), value))
		}
	}
	return values, fields
}

var worthKeeping = regexp.MustCompile(`^\.(rows|model|exact|names\[\d\]|outcome\.digest|evidence\.(lower|upper|status)|methods\.\w+\.(error|log_loss|(mean|sd)\[[0-3]\])|models\[[01]\]\.(label|evidence\.(lower|upper)))$`)

func TestSeededResultsAndTheirFields(t *testing.T) {
	const path = "testdata/results.json"
	results := map[string]map[string]any{}
	if content, err := os.ReadFile(path); err == nil {
		if err := json.Unmarshal(content, &results); err != nil {
			t.Fatal(err)
		}
	}
	var all []string
	for _, command := range seeded {
		args := strings.Fields(command + " --json")
		today, fields := fieldsOf(t, args[0], []byte(invoke(t, args...)))
		all = append(all, fields...)
		if released, ok := results[command]; ok {
			holdResult(t, command, released, today)
		} else if !*record {
			t.Errorf("%s has no recorded result", command)
		} else {
			results[command] = map[string]any{}
			for path, value := range today {
				if worthKeeping.MatchString(path) {
					results[command][path] = value
				}
			}
		}
	}
	holdTo(t, "command-fields.txt", all)
	if *record {
		content, _ := json.MarshalIndent(results, "", " ")
		if err := os.WriteFile(path, append(content, '\n'), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// holdResult allows for other draws: intervals must overlap, and estimates be close.
func holdResult(t *testing.T, command string, released, today map[string]any) {
	t.Helper()
	for path, was := range released {
		now := today[path]
		before, isNumber := was.(float64)
		after, _ := now.(float64)
		agrees := was == now
		switch {
		case isNumber && (path == ".exact" || path == ".rows"):
			agrees = math.Abs(after-before) <= 1e-7*(1+math.Abs(before))
		case strings.HasSuffix(path, ".lower"):
			upper, bounded := today[strings.TrimSuffix(path, "lower")+"upper"].(float64)
			agrees = !bounded || before <= upper
		case strings.HasSuffix(path, ".upper"):
			agrees = !isNumber || today[strings.TrimSuffix(path, "upper")+"lower"].(float64) <= before
		case strings.Contains(path, ".mean["):
			agrees = math.Abs(after-before) <= released[strings.Replace(path, ".mean[", ".sd[", 1)].(float64)/2
		case isNumber:
			agrees = math.Abs(after-before) <= 0.25*before
		}
		if !agrees {
			t.Errorf("%s: %s was %v, and is %v", command, path, was, now)
		}
	}
}
