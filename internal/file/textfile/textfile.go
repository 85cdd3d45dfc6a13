// Package textfile reads text files as people save them, and keeps count of their flaws.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is far more than the subtitles of a day, or a whole teletext service, need.
const MaxSize = 16 << 20

// File is the text of a file.
type File struct {
	Name string
	// Legacy is true if it was not Unicode, and has been taken for Windows-1252.
	Legacy bool
	// Flaws holds what the file's reader has mended or left out.
	Flaws Flaws
	text  string
}

// Read reads a file of up to MaxSize.
func Read(path string) (*File, error) { return ReadUpTo(path, MaxSize) }

// ReadUpTo reads a file with another size limit, in bytes.
func ReadUpTo(path string, limit int64) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	defer file.Close() //nolint:errcheck // it is only read

	if info, err := file.Stat(); err != nil || info.Size() <= limit { // a pipe has no size
		data, err := io.ReadAll(io.LimitReader(file, limit+1))
		if err != nil {
			return nil, Unreadable(path, err)
		} else if int64(len(data)) <= limit {
			return Decode(path, data), nil
		}
	}
	size := fmt.Sprintf("%d KiB", limit>>10)
	if limit >= 1<<20 {
		size = fmt.Sprintf("%d MiB", limit>>20)
	}
	return nil, fmt.Errorf("%s is over the limit of %s for a text file; check its name, or split it", path, size)
}

// Unreadable words an error from opening or reading a file.
func Unreadable(path string, err error) error {
	if cause := new(fs.PathError); errors.As(err, &cause) {
		err = cause.Err
	}
	return fmt.Errorf("%s cannot be read (%w); check its name and permissions", path, err)
}

// Decode takes UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, and all
// else for Windows-1252. A stray byte in UTF-8 is taken for Latin-1.
func Decode(name string, data []byte) *File {
	f := &File{Name: name}
	if wide := wideEncoding(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // it replaces what it cannot decode
	} else if isUTF8(data) {
		data = mendUTF8(data)
	} else {
		f.Legacy, data = true, fromWindows1252(data)
	}
	// Files that have been joined have marks in the middle; DOS ended text with Ctrl-Z.
	clean := strings.NewReplacer(mark, "", "\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	f.text = clean.Replace(strings.TrimRight(string(data), "\x00\x1a"))
	return f
}

// Narrowed returns a text that begins with head as UTF-8, if it is in UTF-16 or UTF-32.
// Otherwise it returns the text as it is.
func Narrowed(head []byte, text io.Reader) io.Reader {
	if wide := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(text)
	}
	return text
}

const mark = "\ufeff"

// wideEncoding goes by the first character, which is the mark or ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch head := string(data[:2]); {
	case head == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(data[2:4]) == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\xfe\xff" || head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case head == "\xff\xfe" || head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

// isUTF8 allows for stray bytes, if UTF-8's own sequences outnumber them. Bytes below A0 do
// not count against it, since teletext puts them among UTF-8 as control codes.
func isUTF8(data []byte) bool {
	if utf8.Valid(data) || bytes.HasPrefix(data, []byte(mark)) {
		return true
	}
	lead := 0
	for len(data) > 0 {
		_, size := utf8.DecodeRune(data)
		if size > 1 {
			lead++
		} else if data[0] >= 0xA0 {
			lead--
		}
		data = data[size:]
	}
	return lead > 0
}

func mendUTF8(data []byte) (text []byte) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = rune(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

func fromWindows1252(data []byte) (text []byte) {
	for _, b := range data {
		text = utf8.AppendRune(text, Windows1252(b))
	}
	return text
}

// Windows1252 returns the character of a byte. It keeps the five bytes that have none, as Windows does.
func Windows1252(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}

// Text returns the whole, with LF at the end of each line.
func (f *File) Text() string { return f.text }

// Lines yields the lines, numbered from 1, without their ends.
func (f *File) Lines() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(f.text) {
			number++
			if !yield(number, strings.TrimSuffix(line, "\n")) {
				return
			}
		}
	}
}

// Blank reports whether a line has only spaces, padding or the Ctrl-Z of DOS.
func Blank(line string) bool { return strings.TrimSpace(strings.Trim(line, "\x00\x1a")) == "" }
