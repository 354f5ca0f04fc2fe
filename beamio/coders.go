package beamio

import (
	"bytes"
	"encoding/gob"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/simformats/simformats/visimpl"
)

// Beam's own coder cannot send a cases.Value, and gob can.
func init() {
	registerGob[Outcome]()
	registerGob[RateBlock]()
	registerGob[batch]()
	registerGob[spikeFile]()
	registerGob[total]()
	registerGob[spikeCounts]()
	registerGob[visimpl.Activity]()
	registerGob[visimpl.Summary]()
	registerGob[visimpl.Histogram]()
}

func registerGob[T any]() {
	beam.RegisterCoder(reflect.TypeFor[T](), encodeGob, decodeGob)
}

func encodeGob(value beam.T) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func decodeGob(t reflect.Type, data []byte) (beam.T, error) {
	value := reflect.New(t)
	err := gob.NewDecoder(bytes.NewReader(data)).DecodeValue(value)
	return value.Elem().Interface(), err
}
