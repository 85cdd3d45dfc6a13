package tbc

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// jsonSidecar has the fields first, since only then is their number known.
type jsonSidecar struct{ out *bufio.Writer }

func newJSONSidecar(w io.Writer) (jsonSidecar, error) {
	s := jsonSidecar{bufio.NewWriter(w)}
	_, err := s.out.WriteString(`{"fields": [`)
	return s, err
}

func (s jsonSidecar) put(before string, value any, after string) error {
	text, err := json.Marshal(value)
	if err == nil {
		_, err = s.out.WriteString(before + string(text) + after)
	}
	return err
}

func (s jsonSidecar) add(r record) error {
	if r.Number == 1 {
		return s.put("\n", r, "")
	}
	return s.put(",\n", r, "")
}

func (s jsonSidecar) finish(p parameters) error {
	if err := s.put("\n], \"videoParameters\": ", p, "}\n"); err != nil {
		return err
	}
	return s.out.Flush()
}

// readJSON holds one field at a time, since a long capture's sidecar is large.
func readJSON(in io.Reader) (p parameters, firstField bool, err error) {
	text := transform.NewReader(in, unicode.BOMOverride(transform.Nop)) // Windows' editors add a mark
	d := json.NewDecoder(&finiteJSON{in: bufio.NewReader(text)})
	if err := expect(d, '{'); err != nil {
		return p, false, err
	}
	for firstField = true; d.More() && err == nil; {
		var key json.Token
		switch key, err = d.Token(); key {
		case nil:
		case "videoParameters":
			err = d.Decode(&p)
		case "fields":
			firstField, err = readFields(d)
		default:
			err = d.Decode(new(json.RawMessage))
		}
	}
	return p, firstField, err
}

// readFields reports whether the file begins with a first field.
func readFields(d *json.Decoder) (firstField bool, err error) {
	if err := expect(d, '['); err != nil {
		return false, err
	}
	firstField = true
	for n := 0; d.More(); n++ {
		var field struct{ IsFirstField bool }
		if err := d.Decode(&field); err != nil {
			return false, err
		} else if n == 0 {
			firstField = field.IsFirstField
		}
	}
	return firstField, expect(d, ']')
}

func expect(d *json.Decoder, delimiter json.Delim) error {
	token, err := d.Token()
	if err == nil && token != delimiter {
		err = errors.New("it lacks a " + delimiter.String())
	}
	return err
}
