package cases_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/simformats/simformats/cases"
)

func ExampleStudy_Resolve() {
	study, err := cases.ReadFile("../testdata/cases/ball.cases", nil)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := study.Resolve("clay", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Lineage)
	for _, s := range plan.Sets {
		fmt.Printf("t = %v: %s[%d] = %v, from %s, line %d\n",
			s.Time, s.Variable, s.Index, s.Value, s.Origin.Case, s.Origin.Pos.Line)
	}
	// Output:
	// [base moon clay]
	// t = 0: e[0] = 0.8, from base, line 14
	// t = 0: g[0] = 1.62, from moon, line 19
	// t = 0: x[2] = 30, from base, line 14
	// t = 1.5: e[0] = 0, from clay, line 28
}

func ExampleStudy_Validate() {
	study, err := cases.ReadFile("../testdata/cases/ball.cases", nil)
	if err != nil {
		log.Fatal(err)
	}
	study.Cases[2].Parent = "mood"
	for _, problem := range study.Validate(nil) {
		fmt.Println(problem.Line, problem.Code, problem.Message)
	}
	// Output: 27 unknown-parent the case "clay" has the unknown parent "mood"; did you mean "moon"?
}

// A tank drains at a constant rate.
type tank map[string]cases.Real

func (t tank) Set(_, name string, value cases.Value) error {
	t[name] = value.(cases.Real)
	return nil
}

func (t tank) Get(_, name string) (cases.Value, error) { return t[name], nil }

func (t tank) Step(_ context.Context, from, to float64) error {
	t["level"] -= cases.Real(to - from)
	return nil
}

func ExamplePlan_Run() {
	level := cases.ModelVariable{Name: "level", Type: cases.TypeReal, Initial: cases.Exact}
	study := &cases.Study{
		Name: "Draining",
		System: &cases.System{
			StepSize: 0.5,
			Components: []cases.Component{{
				Name:  "tank",
				Model: &cases.Model{Variables: []cases.ModelVariable{level}},
			}},
		},
		Variables: []cases.Variable{{Alias: "h", Components: []string{"tank"}, Names: []string{"level"}}},
		Cases: []cases.Case{{
			Name:    cases.Base,
			Spec:    []cases.Setting{{Key: "stopTime", Values: cases.Reals(1)}, {Key: "h", Values: cases.Reals(3)}},
			Results: []cases.Request{{Key: "h@step"}},
		}},
	}
	plan, err := study.Resolve(cases.Base, nil)
	if err != nil {
		log.Fatal(err)
	}
	results, err := plan.Run(context.Background(), tank{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := results.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// time,tank.h
	// 0,3.0
	// 0.5,2.5
	// 1,2.0
}

func ExamplePlan_Judge() {
	results, err := cases.ReadResultsFile("../testdata/cases/moon.js5", nil)
	if err != nil {
		log.Fatal(err)
	}
	study, err := results.FindStudy(nil)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := study.Resolve(results.Case, nil)
	if err != nil {
		log.Fatal(err)
	}
	verdicts, err := plan.Judge(results, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range verdicts {
		fmt.Println(v.Claim.Description+":", v.Holds)
	}
	// Output:
	// It never gains height: true
	// It falls slowly: true
}

// A parameter sweep.
func ExampleStudy_Write() {
	study := &cases.Study{
		Name:      "Sweep",
		Variables: []cases.Variable{{Alias: "g", Components: []string{"ball"}, Names: []string{"g"}}},
		Cases: []cases.Case{{
			Name: cases.Base,
			Spec: []cases.Setting{{Key: "stopTime", Values: cases.Reals(3)}, {Key: "g", Values: cases.Reals(9.81)}},
		}},
	}
	for _, g := range []float64{1.62, 3.71} {
		study.Cases = append(study.Cases, cases.Case{
			Name: fmt.Sprint("g=", g),
			Spec: []cases.Setting{{Key: "g", Values: cases.Reals(g)}},
		})
	}
	if err := study.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "header": {
	//     "name": "Sweep",
	//     "variables": {
	//       "g": ["ball", "g"]
	//     }
	//   },
	//   "base": {
	//     "spec": {
	//       "stopTime": 3.0,
	//       "g": 9.81
	//     }
	//   },
	//   "g=1.62": {
	//     "spec": {
	//       "g": 1.62
	//     }
	//   },
	//   "g=3.71": {
	//     "spec": {
	//       "g": 3.71
	//     }
	//   }
	// }
}
