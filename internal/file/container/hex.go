package container

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// hexMagic begins hex text, which is written for a simulator and never read.
const hexMagic = "// cvbsgen"

// hexWriter writes what Verilog's $readmemh reads: a word for each sample, and a
// line for each instant.
type hexWriter struct {
	out             io.Writer
	bytes, channels int
	text            []byte
}

func (w *Writer) beginHex() error {
	metadata, err := json.Marshal(w.Metadata)
	if err != nil {
		return err
	}
	w.body = &hexWriter{out: w.files[0], bytes: w.Type.Bytes, channels: len(w.Metadata.Channels)}
	_, err = fmt.Fprintf(w.files[0], "%s %s %s\n", hexMagic, w.Type, metadata)
	return err
}

func (h *hexWriter) Write(codes []byte) (int, error) {
	const digits = "0123456789abcdef"
	h.text = h.text[:0]
	for instant := range slices.Chunk(codes, h.bytes*h.channels) {
		for sample := range slices.Chunk(instant, h.bytes) {
			for _, b := range slices.Backward(sample) {
				h.text = append(h.text, digits[b>>4], digits[b&15])
			}
			h.text = append(h.text, ' ')
		}
		h.text[len(h.text)-1] = '\n'
	}
	if _, err := h.out.Write(h.text); err != nil {
		return 0, err
	}
	return len(codes), nil
}
