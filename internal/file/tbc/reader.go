package tbc

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Description is what a reader needs of a sidecar.
type Description struct {
	Standard standard.Standard
	Rate     standard.Rate
	// Black, if set, is the black level as a fraction of white.
	Black *float64
	// Correction, unless it is empty, says how the samples contradict the sidecar.
	Correction string

	layout     layout
	firstField bool // the file begins with one
}

// Describe reads the JSON sidecar of a file, or else the SQLite one.
func Describe(path string) (Description, error) {
	_, name, db, _ := Paths(path)
	var p parameters
	var firstField bool
	file, err := os.Open(name)
	if err == nil {
		defer file.Close() //nolint:errcheck // it is only read
		p, firstField, err = readJSON(file)
	} else if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(db); err != nil {
			return Description{}, fmt.Errorf("it has no sidecar, %s or %s; keep the files together", name, db)
		}
		name = db
		p, firstField, err = readDB(db)
	}
	var d Description
	if err == nil {
		d, err = p.describe(path, firstField)
	}
	if err != nil {
		return d, fmt.Errorf("its sidecar %s cannot be used (%w); copy or make it again", name, err)
	}
	return d, nil
}

func (p parameters) describe(path string, firstField bool) (Description, error) {
	if p.System == "" && p.OldPAL != nil {
		p.System = map[bool]string{true: "PAL", false: "NTSC"}[*p.OldPAL]
	}
	i := slices.IndexFunc(systems, func(s System) bool { return p.System == s.inJSON || p.System == s.inDB })
	if i < 0 {
		return Description{}, fmt.Errorf("its system is %.20q", p.System)
	}
	s := systems[i]
	d := Description{Standard: s.Standard(), firstField: firstField}
	r := d.Standard.Raster
	if p.Height != r.Lines/2+1 || p.Width < s.width/4 || p.Width > s.width*4 {
		return d, fmt.Errorf("fields of %d × %d are not %s", p.Width, p.Height, p.System)
	}
	// The rate that a sidecar gives is 4fsc even where the samples are locked to the lines.
	d.Rate = r.LineRate.Times(int64(p.Width), 1)
	d.layout = newLayout(r, d.Rate, p.Width, p.Height)
	var samples survey
	if p.Width == s.width {
		samples = d.survey(path)
	}
	d.Black = p.black(d.Standard.Levels, samples)
	if p.Width != s.width || d.Rate == s.Rate() {
		return d, nil
	}
	locked, reference := samples.subcarrierLocked(p.SubcarrierLocked), "lines"
	if locked {
		d.Rate, d.layout, reference = s.Rate(), newLayout(r, s.Rate(), p.Width, p.Height), "subcarrier"
	}
	if locked != p.SubcarrierLocked {
		d.Correction = "its samples are locked to the " + reference + ", although its sidecar says otherwise"
	}
	return d, nil
}

// kept returns how many samples of a stored field, counted from 0, are signal.
func (d Description) kept(field int64) int {
	if (field%2 == 0) == d.firstField {
		return d.layout.field()
	}
	return d.layout.frame - d.layout.field()
}

// Size returns the bytes of signal in a file of some size.
func (d Description) Size(stored int64) int64 {
	samples, field := stored/sampleBytes, int64(d.layout.field())
	fields := samples / field
	wholeFields := fields/2*int64(d.layout.frame) + fields%2*int64(d.kept(0))
	return sampleBytes * (wholeFields + min(samples%field, int64(d.kept(fields))))
}

// NewReader returns the signal without its padding: composite video from one file,
// or luma and chroma, interleaved, from two. It ends with the shorter.
func (d Description) NewReader(files ...io.Reader) io.Reader {
	size := d.layout.field() * sampleBytes
	return &reader{Description: d, files: files, stored: make([]byte, size), signal: make([]byte, len(files)*size)}
}

type reader struct {
	Description
	files                  []io.Reader
	field                  int64
	stored, signal, unread []byte
}

func (r *reader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if err := r.readField(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *reader) readField() error {
	samples, stride := r.kept(r.field), len(r.files)*sampleBytes
	for channel, file := range r.files {
		n, err := io.ReadFull(file, r.stored)
		if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
			return err
		}
		samples = min(samples, n/sampleBytes)
		for i, out := 0, r.signal[channel*sampleBytes:]; i < samples; i++ {
			out[i*stride], out[i*stride+1] = r.stored[i*sampleBytes], r.stored[i*sampleBytes+1]
		}
	}
	r.unread, r.field = r.signal[:samples*stride], r.field+1
	return nil
}
