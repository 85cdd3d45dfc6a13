package tbc

import "bufio"

// finiteJSON puts 0 for the inf and nan that the tools write, although JSON has no
// such numbers. ld-process-vits gives inf for the noise ratio of a clean signal.
type finiteJSON struct {
	in              *bufio.Reader
	quoted, escaped bool
	dropping        bool // the rest of a word
}

func (f *finiteJSON) Read(p []byte) (n int, err error) {
	for ; n < len(p); n++ {
		if p[n], err = f.in.ReadByte(); err != nil {
			break
		}
		p[n] = f.mend(p[n])
	}
	return n, err
}

func (f *finiteJSON) mend(c byte) byte {
	const lowerCase = 0x20
	letter := c | lowerCase
	f.dropping = f.dropping && 'a' <= letter && letter <= 'z'
	switch {
	case f.dropping:
		return ' '
	case f.escaped:
		f.escaped = false
	case c == '"':
		f.quoted = !f.quoted
	case f.quoted:
		f.escaped = c == '\\'
	case letter == 'i', letter == 'n' && f.comes('a'): // which true, false and null do not have
		f.dropping = true
		return '0'
	}
	return c
}

func (f *finiteJSON) comes(c byte) bool {
	next, _ := f.in.Peek(1) // nothing, at the end
	return len(next) > 0 && next[0] == c
}
