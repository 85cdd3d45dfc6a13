package instrument

import (
	"errors"
	"strings"
)

// spiceMark begins the raw file of any SPICE.
const spiceMark = "Title:"

// readSPICE reads the first plot of a raw file that has its values as text.
func (r *reader) readSPICE(l *lines) error {
	labels, err := spiceVariables(l)
	if err != nil {
		return err
	}
	c, err := r.newColumns(labels)
	if err != nil {
		return err
	}
	t, row := &tokens{lines: l}, make([]number, len(labels))
	for index := t.word(); index != nil && !strings.HasPrefix(string(index), spiceMark); index = t.word() {
		for i := range row {
			word := t.word()
			var ok bool
			if row[i], ok = parseNumber(word, '.'); word == nil {
				return r.adopt(c)
			} else if !ok {
				return l.complaint("is not a real number")
			}
		}
		if c.restarts(row) {
			r.notef("it holds more than one run, and the first is read")
			break
		}
		if err := c.add(row); err != nil {
			return err
		}
	}
	return r.adopt(c)
}

func spiceVariables(l *lines) (labels []string, err error) {
	const most = 4096
	for listing := false; l.next() && len(labels) < most; {
		switch words := strings.Fields(string(l.line)); {
		case len(words) == 0:
		case words[0] == "Values:" && len(labels) > 1 && strings.EqualFold(labels[0], "time"):
			return labels, nil
		case words[0] == "Values:":
			return nil, errors.New("its first plot is not against time; save a transient analysis")
		case words[0] == "Binary:":
			return nil, errors.New("it is a SPICE file with binary values; export it as text, or set filetype=ascii")
		case words[0] == "Variables:":
			listing = true
		case listing && len(words) > 2:
			labels = append(labels, words[1])
		}
	}
	return nil, errNoNumbers
}
