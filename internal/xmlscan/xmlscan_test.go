package xmlscan_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/simformats/simformats/internal/diag"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/internal/xmlscan"
)

const maxDepth = 3

func walk(t *testing.T, text string, visit func(*xmlscan.Element, bool)) (*xmlscan.Element, error) {
	t.Helper()
	doc := kit.Must(xmlscan.Decode(text, "", diag.NewList(10)))(t)
	return xmlscan.Walk(doc, maxDepth, visit)
}

func TestElementsHaveTheirPlaceAndText(t *testing.T) {
	var closed []string
	root := kit.Must(walk(t, "<a xmlns='urn:a' name=' x '>\n<!-- é --><b> 1 &lt; 2 </b>\n  <b><c/></b></a>", func(e *xmlscan.Element, closing bool) {
		if closing {
			closed = append(closed, fmt.Sprintf("%s %v %q %v", e.Name, e.Pos, e.Text, e.In("a")))
		}
	}))(t)
	kit.Equal(t, closed, []string{`b 2:11 "1 < 2" true`, `c 3:6 "" false`, `b 3:3 "" true`, `a 1:1 "" false`})

	untrimmed, _ := root.Untrimmed("name")
	kit.Equal(t, []string{root.Attr("name"), untrimmed}, []string{"x", " x "})
	kit.Equal(t, slices.Collect(root.AttrNames), []string{"name"})
}

func TestADeclaredEncodingCountsOnlyForTextThatIsNotUTF8(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="ISO-8859-2"?>`
	for _, text := range []string{"<a>\xb3</a>", "<a>ł</a>"} {
		root := kit.Must(walk(t, declaration+text, func(*xmlscan.Element, bool) {}))(t)
		kit.Equal(t, root.Text, "ł")
	}
}

func TestMalformedDocuments(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"too deep":      {text: "<a><b><c><d/></c></b></a>", want: "Limits.Depth"},
		"a wrong end":   {text: "<a>\n<b></a>", want: "2:8: error: invalid XML: element <b>"},
		"old line ends": {text: "<a>\r<b></a>", want: "2:8"},
		"an entity":     {text: "<!DOCTYPE a [<!ENTITY e 'x'>]>\n<a>&e;</a>", want: "2:"},
		"no end":        {text: "<a><b/>", want: "truncated"},
	} {
		t.Run(name, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(walk(t, c.text, func(*xmlscan.Element, bool) {})), c.want)
		})
	}
}

func TestAnUnknownEncodingIsReadAsWindows1252(t *testing.T) {
	for _, name := range []string{"unheard-of", "UTF-8"} {
		text := `<?xml version="1.0" encoding="` + name + "\"?><a>\xe9<!-- --> <!-- -->b</a>"
		kit.Equal(t, kit.Must(walk(t, text, func(*xmlscan.Element, bool) {}))(t).Text, "é b")
	}
}
