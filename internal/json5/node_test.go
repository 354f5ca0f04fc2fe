package json5_test

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// evaluated returns the values that JavaScript gives to JSON5 texts, as that is
// how JSON5 is defined. It skips the test if there is no Node.js.
func evaluated(t *testing.T, texts map[string]string) map[string]any {
	if _, err := exec.LookPath("node"); err != nil {
		t.Skip("there is no node to give the right values")
	}
	node := exec.Command("node", "-p", `
		const values = JSON.parse(fs.readFileSync(0, "utf8"));
		for (const name in values) values[name] = eval("(" + values[name] + "\n)");
		JSON.stringify(values, (_, v) => typeof v == "number" && !isFinite(v) ? "number:" + v : v)`)
	node.Stdin = bytes.NewReader(kit.Must(json.Marshal(texts))(t))

	printed := string(kit.Must(node.Output())(t))
	return restoreNumbers(kit.JSON(t, printed)).(map[string]any)
}

func restoreNumbers(value any) any {
	switch v := value.(type) {
	case string:
		if number, ok := strings.CutPrefix(v, "number:"); ok {
			value, _ = strconv.ParseFloat(number, 64)
		}
	case map[string]any:
		for key := range v {
			v[key] = restoreNumbers(v[key])
		}
	}
	return value
}
