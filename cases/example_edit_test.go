package cases_test

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/simformats/simformats/cases"
)

func ExampleEditor() {
	editor, err := cases.Edit(strings.NewReader(`{
  header: {name: 'ball', variables: {g: ['ball', 'g']}},
  base: {spec: {stopTime: 3, g: 9.81}}, // as measured in Oslo
}`), nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := editor.SetSetting("base", "g", cases.Real(9.819)); err != nil {
		log.Fatal(err)
	}
	if err := editor.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   header: {name: 'ball', variables: {g: ['ball', 'g']}},
	//   base: {spec: {stopTime: 3, g: 9.819}}, // as measured in Oslo
	// }
}

func ExampleFloat() {
	fmt.Println(cases.Float(cases.Integer(3)), cases.Float(cases.Real(0.5)), cases.Float(cases.String("low")))
	// Output: 3 0.5 NaN
}

// An integer stays an integer, and a real stays a real.
func ExampleSetting_UnmarshalJSON() {
	sent, err := json.Marshal(cases.Setting{Key: "x", Values: []cases.Value{cases.Integer(1), cases.Real(1)}})
	if err != nil {
		log.Fatal(err)
	}
	var received cases.Setting
	if err := json.Unmarshal(sent, &received); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T %T\n", received.Values[0], received.Values[1])
	// Output: cases.Integer cases.Real
}
