package qualify

import (
	"regexp"
	"strings"
	"unicode"
)

// excerpt keeps the beginning and the end of a program's output.
type excerpt struct {
	head, tail []byte
	cut        bool
}

const excerptHalf = 2000 // bytes

func (e *excerpt) Write(p []byte) (int, error) {
	n := min(len(p), excerptHalf-len(e.head))
	e.head, e.tail = append(e.head, p[:n]...), append(e.tail, p[n:]...)
	if over := len(e.tail) - excerptHalf; over > 0 {
		e.tail, e.cut = append(e.tail[:0], e.tail[over:]...), true
	}
	return len(p), nil
}

func (e *excerpt) String() string {
	if e.cut {
		return plain(string(e.head) + "\n…\n" + string(e.tail))
	}
	return plain(string(e.head) + string(e.tail))
}

var terminalStyle = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// plain returns text with nothing in it that a terminal would obey, or XML refuse.
func plain(text string) string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(terminalStyle.ReplaceAllString(text, ""))
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r == '\n' || r == '\t' || unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text))
}

// lastLine returns the beginning of a text's last line, to follow a fault.
func lastLine(text string) string {
	const most = 60
	words := []rune(strings.Join(strings.Fields(text[strings.LastIndex(text, "\n")+1:]), " "))
	if len(words) > most {
		words = append(words[:most], '…')
	}
	if len(words) == 0 {
		return ""
	}
	return ": " + string(words)
}
