package simformats

// A Member is a member of a JSON object for which its format has no field.
// Readers keep such members in a field named Extra, and writers put them back.
type Member struct {
	Name string `json:"name"`
	JSON string `json:"json"` // the value, as compact JSON text (JSON5 in package cases)
}
