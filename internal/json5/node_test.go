package json5_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// evaluated returns the value that JavaScript gives to JSON5 text, as that is
// how JSON5 is defined. It skips the test if there is no Node.js.
func evaluated(t *testing.T, text string) any {
	if _, err := exec.LookPath("node"); err != nil {
		t.Skip("there is no node to give the right value")
	}
	node := exec.Command("node", "-p", `JSON.stringify(eval("(" + fs.readFileSync(0, "utf8") + "\n)"),
		(_, v) => typeof v == "number" && !isFinite(v) ? "number:" + v : v)`)
	node.Stdin = strings.NewReader(text)
	return restoreNumbers(kit.JSON(t, string(kit.Must(node.Output())(t))))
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
