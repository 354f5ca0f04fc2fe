//go:build !linux

package beamio_test

import "errors"

func isolate() error { return errors.New("only Linux has network namespaces") }
