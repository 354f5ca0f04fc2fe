package fmu

import (
	"runtime"
	"unsafe"
)

// exchangeTexts moves strings and binaries. What a model returns lasts only until
// its next call, so each group is called and copied by itself.
func (b *Batch) exchangeTexts() error {
	if !b.hasTexts {
		return nil
	}

	for _, g := range b.groups {
		if !g.isText() {
			continue
		}
		if err := g.exchangeText(); err != nil {
			return err
		}
	}
	return nil
}

func (g *group) exchangeText() error {
	// Pinning keeps these on the heap, and alive, while C has their addresses.
	var pinner runtime.Pinner
	defer pinner.Unpin()
	addresses := make([]uintptr, g.count)
	sizes := make([]uintptr, g.count)
	calls := []call{g.call(unsafe.Pointer(&addresses[0]))}
	pinner.Pin(&addresses[0])
	pinner.Pin(&sizes[0])
	pinner.Pin(&calls[0])

	// A Binary has its sizes before its values.
	if args := &calls[0].args; g.class == binary {
		args[5] = args[4]
		args[4] = args[3]
		args[3] = uintptr(unsafe.Pointer(&sizes[0]))
	}

	if g.direction == Set {
		// The standard has a model copy what it is given. Some keep the pointer,
		// so the bytes stay until the next ones are sent.
		sent := make([]*byte, g.count)
		for i, text := range g.texts {
			sent[i] = cString(text)
			addresses[i] = uintptr(unsafe.Pointer(sent[i]))
			sizes[i] = uintptr(len(text))
		}
		g.instance.sentTexts[g] = sent
	}

	if g.instance.caller.run(calls) == 0 {
		return g.failure(calls[0].status)
	}

	g.instance.noteWarnings(calls)

	if g.direction == Get {
		for i, address := range addresses {
			g.texts[i] = g.copyText(address, sizes[i])
		}
	}
	return nil
}

func (g *group) copyText(address, size uintptr) string {
	if g.class != binary || address == 0 {
		return goString(address)
	}
	return string(unsafe.Slice((*byte)(pointerAt(address)), size))
}
