package pvm_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/simformats/simformats/pvm"
)

// oven returns a model in which a subsystem Controller heats an Oven.
func oven() *pvm.Model {
	model, err := pvm.ReadFile("../testdata/pvm/oven.pvm", nil)
	check(err)
	return model
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleModel_All() {
	for path, node := range oven().All() {
		if node.Type == "Amplifier" {
			fmt.Println(path)
		}
	}
	// Output:
	// Controller/Proportional
	// Controller/Integral gain
}

func ExampleModel_Rename() {
	model := oven()
	model.CodeContext.Code = "def cool(t): oven.engine.set(20)"
	check(model.Rename("Oven", "Kiln"))
	fmt.Println(model.CodeContext.Code)

	fmt.Println(model.Remove("Kiln") != nil)
	// Output:
	// def cool(t): kiln.engine.set(20)
	// true
}

func ExampleModel_Connect() {
	model := oven()
	_, err := model.Add("", "Clip", "Limit")
	check(err)
	check(errors.Join(model.Connect("Controller", 0, "Limit", 0), model.Connect("Limit", 0, "Oven", 0)))

	check(model.Disconnect("Error", 1))
	fmt.Println(model.Downstream("Limit"))
	// Output: [Oven Chart] <nil>
}

func ExampleModel_Wrap() {
	model := oven()
	loop, err := model.Wrap("Loop", "Error", "Controller", "Oven")
	check(err)
	fmt.Println(len(loop.Inputs), "input,", len(loop.Outputs), "output")

	check(model.Unwrap("Controller"))
	fmt.Println(model.Upstream("Target"))
	node, err := model.Find("Loop/Proportional")
	fmt.Println(node.Type, err)
	// Output:
	// 1 input, 1 output
	// [] <nil>
	// Amplifier <nil>
}

func ExampleModel_AddEvent() {
	model := oven()
	check(model.AddEvent("", "Schedule", "Door", map[string]string{
		"t_period": "600",
		"func_act": "lambda t: oven.engine.set(20)",
	}))
	fmt.Println(model.Events[len(model.Events)-1].Type)
	// Output: pathsim.events.Schedule
}

func ExampleModel_SetConstant() {
	model := pvm.New("Spring")
	model.CodeContext.Code = "k = 40  # in N/m\nomega = np.sqrt(k / 2)"
	check(model.SetConstant("k", "50"))
	check(model.RenameConstant("k", "stiffness"))
	fmt.Println(model.CodeContext.Code)
	// Output:
	// stiffness = 50  # in N/m
	// omega = np.sqrt(stiffness / 2)
}

func ExampleModel_Dependents() {
	model := oven()
	model.CodeContext.Code += "\nspare = 1"
	fmt.Println(model.Dependents("kp"))
	fmt.Println(model.UnusedConstants())
	fmt.Println(pvm.Expr{Text: "lambda t: np.sin(w * t)"}.Names())
	// Output:
	// [{Controller/Proportional gain} {Controller/Integral gain gain}] <nil>
	// [spare] <nil>
	// [np w] <nil>
}

func ExampleModel_Resolve() {
	resolved, err := oven().Resolve(nil)
	check(err)
	check(resolved.Diagnostics.Err())
	_, err = resolved.WritePython(io.Discard)
	check(errors.Join(err, resolved.WriteDOT(io.Discard)))
	fmt.Println(len(resolved.Flat.Blocks), "blocks")
	// Output: 8 blocks
}

// A model is plain data, and so can be sent as JSON or gob.
func ExampleModel_json() {
	sent, err := json.Marshal(oven())
	check(err)

	var received pvm.Model
	check(json.Unmarshal(sent, &received))
	fmt.Println(received.Graph.Nodes[0].Name)
	// Output: Target
}

func ExampleModel_SetParam() {
	model := oven()
	variant := model.Clone()
	check(variant.SetParam("Controller/Proportional", "gain", "2 * kp"))
	fmt.Println(variant.SetParam("Controller/Proportional", "gain", "2 * kq") != nil) // there is no kq

	for _, m := range []*pvm.Model{model, variant} {
		node, err := m.Find("Proportional")
		check(err)
		fmt.Println(node.Params[0].Value.Text)
	}
	// Output:
	// true
	// kp
	// 2 * kp
}

func ExampleModel_Batch() {
	model := oven()
	check(model.Batch(func(b *pvm.Batch) error {
		last := "Oven"
		for i := range 1000 {
			name := fmt.Sprint("Layer ", i)
			layer, err := b.Add("", "PT1", name)
			if err != nil {
				return err
			}
			layer.Set("T", "0.5")

			if err := b.Connect(last, 0, name, 0); err != nil {
				return err
			}
			last = name
		}
		return b.Connect(last, 0, "Chart", 0)
	}))

	upstream, err := model.Upstream("Chart")
	fmt.Println(len(upstream), err)
	// Output: 1007 <nil>
}
