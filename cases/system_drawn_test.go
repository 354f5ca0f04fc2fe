package cases_test

import (
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

// These tests do not link package cosim, and so cannot compile a model.
func TestAPathViewModelIsUncheckedWithoutCosim(t *testing.T) {
	files := fstest.MapFS{
		"tank.pvm": {Data: []byte(kit.Text(t, kit.Sample("pvm/tank.pvm")))},
		"tank.cases": {Data: []byte(`{
			header: {name: 'tank', modelFile: 'tank.pvm', variables: {tau: ['Tank', 'tau']}},
			base: {spec: {stopTime: 1, stepSize: 1, tau: 2}}}`)},
	}
	lone := kit.Must(cases.ReadFile("tank.cases", &cases.Options{FS: files}))(t)
	kit.Equal(t, kit.Codes(lone.Validate(nil)), []string{"warning undescribed-model"})

	amongFMUs := kit.Must(cases.ReadFile(kit.Sample("heating/drawn.cases"), nil))(t).Validate(nil)
	kit.NoError(t, amongFMUs.Err())
	kit.Contains(t, amongFMUs.Error(), "controller.pvm is a PathView model", "setpoint, power, heat were not checked")
}
