// Package settings reads a TOML file as a list of keys and values, each with its line.
package settings

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// MaxSize is the size limit of a file, in bytes. It is small because the time to check for repeated keys grows with
// the square of their number.
const MaxSize = 64 << 10

// Kind is the form that a setting has in the file.
type Kind int

// The kinds of setting. Strings, numbers and times are all Text.
const (
	Text Kind = iota
	Boolean
	Array
	Table
)

// Setting is a key with its values, or the heading of a table.
type Setting struct {
	File string
	Line int
	// Key holds the names of the enclosing tables, and then the key's own name.
	Key  []string
	Kind Kind
	// Values are written as on a command line. An array has any number of them, a table none, and the rest one.
	Values []string
}

// Position returns FILE:LINE.
func (s Setting) Position() string { return fmt.Sprintf("%s:%d", s.File, s.Line) }

// Parse returns the settings in the order of the file. An error begins with its position.
func Parse(file *textfile.File) ([]Setting, error) {
	text := []byte(file.Text())
	// The parser, which alone knows the lines, leaves the checking of numbers and repeated keys to the decoder.
	if err := toml.Unmarshal(text, new(map[string]any)); err != nil {
		return nil, syntaxError(file, err)
	}
	r := reader{name: file.Name, text: file.Text(), line: 1}
	var parser unstable.Parser
	var table []string
	for parser.Reset(text); parser.NextExpression(); {
		node, parent := parser.Expression(), table
		if node.Kind != unstable.KeyValue {
			parent = nil
		}
		key, err := r.add(parent, node)
		if err != nil {
			return nil, err
		}
		if node.Kind == unstable.Table {
			table = key
		}
	}
	return r.settings, parser.Error()
}

type reader struct {
	name, text   string
	offset, line int // how far the lines have been counted
	settings     []Setting
}

// add takes a table's heading or a key with its value, and returns the whole key.
func (r *reader) add(parent []string, node *unstable.Node) (key []string, err error) {
	s := Setting{File: r.name, Key: slices.Clone(parent), Kind: Table}
	for parts := node.Key(); parts.Next(); {
		s.Key = append(s.Key, string(parts.Node().Data))
		s.Line = r.lineAt(int(parts.Node().Raw.Offset))
	}
	if node.Kind == unstable.ArrayTable {
		return nil, fmt.Errorf("%s: a table cannot be repeated; write [%s]", s.Position(), strings.Join(s.Key, "."))
	}
	if node.Kind == unstable.KeyValue && node.Value().Kind != unstable.InlineTable {
		err = s.setValue(node.Value())
	}
	r.settings = append(r.settings, s)
	if node.Kind == unstable.KeyValue && s.Kind == Table {
		for members := node.Value().Children(); err == nil && members.Next(); {
			_, err = r.add(s.Key, members.Node())
		}
	}
	return s.Key, err
}

// lineAt takes offsets in rising order.
func (r *reader) lineAt(offset int) int {
	r.line += strings.Count(r.text[r.offset:offset], "\n")
	r.offset = offset
	return r.line
}

func (s *Setting) setValue(value *unstable.Node) error {
	if value.Kind != unstable.Array {
		s.Kind, s.Values = Text, []string{plainText(value)}
		if value.Kind == unstable.Bool {
			s.Kind = Boolean
		}
		return nil
	}
	s.Kind = Array
	for items := value.Children(); items.Next(); {
		item := items.Node()
		if item.Kind == unstable.Array || item.Kind == unstable.InlineTable || item.Kind == unstable.Bool {
			return fmt.Errorf("%s: an array can hold only strings, numbers and times", s.Position())
		}
		s.Values = append(s.Values, plainText(item))
	}
	return nil
}

// plainText writes a number in plain decimals. One that is written so already keeps every digit.
func plainText(value *unstable.Node) string {
	text := string(value.Data)
	switch value.Kind {
	case unstable.Integer:
		if n, err := strconv.ParseInt(text, 0, 64); err == nil {
			return strconv.FormatInt(n, 10)
		}
	case unstable.Float:
		text = strings.TrimPrefix(strings.ReplaceAll(text, "_", ""), "+")
		if x, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, "eE") {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return text
}

func syntaxError(file *textfile.File, err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	var located *toml.DecodeError
	if !errors.As(err, &located) {
		return fmt.Errorf("%s is not valid TOML: %s", file.Name, cause)
	}
	number, _ := located.Position()
	lines := strings.Split(file.Text(), "\n")
	line := lines[min(number, len(lines))-1]
	return fmt.Errorf("%s:%d: this is not valid TOML (%s).\n%s", file.Name, number, cause, remedy(line, cause))
}

func remedy(line, cause string) string {
	switch {
	case strings.Contains(cause, "already"):
		return "Give each key and table once, and several values as an array"
	case strings.Contains(line, `\`) && strings.Contains(line, `"`):
		return `Put a path with backslashes in single quotes, as in 'C:\video\bars.wav'`
	case strings.Contains(line, "\u00a0"):
		return "The line has a no-break space; type a plain one"
	case strings.ContainsAny(line, "“”‘’„"):
		return `Use straight quotes, as in rate = "13.5M"`
	}
	return `Write key = value, with all but numbers, true and false in quotes, as in rate = "13.5M"`
}
