package decoded

import (
	"bufio"
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
)

// extraction writes a signal's data to files as it is received.
type extraction struct {
	vbi.Extractor
	files       []*dataFile
	openOutputs *openOutputs
}

// dataFile keeps the first error in writing until it is flushed.
type dataFile struct {
	*bufio.Writer
	file       *outfile.File
	what, path string
	found      bool
	finish     func()
	out        countingWriter
}

// countingWriter counts the bytes that are offered to a writer.
type countingWriter struct {
	io.Writer
	bytes int
}

func (t *countingWriter) Write(p []byte) (int, error) {
	t.bytes += len(p)
	return t.Writer.Write(p)
}

func newExtraction(o *openOutputs) (*extraction, error) {
	x := &extraction{openOutputs: o}
	for _, service := range []struct {
		what, path string
		binary     bool
		connect    func(*dataFile)
	}{
		{"time code", o.TimeCode, false, x.connectVITC},
		{"captions", o.Captions, false, x.connectCaptions},
		{"wide-screen signalling", o.WideScreen, false, x.connectWSS},
		{"teletext", o.Teletext, true, x.connectTeletext},
	} {
		if service.path == "" {
			continue
		}
		d := &dataFile{what: service.what, path: service.path, finish: func() {}, out: countingWriter{Writer: o.Stdout}}
		if service.path != outfile.Stdout || service.binary {
			var err error
			if d.file, err = outfile.Create(service.path, o.Stdout); err != nil {
				x.discard()
				return nil, err
			}
			d.out.Writer = d.file
		}
		d.Writer = bufio.NewWriter(&d.out)
		x.files = append(x.files, d)
		service.connect(d)
	}
	return x, nil
}

func (d *dataFile) record(frame int64, value fmt.Stringer) {
	d.found = true
	_, _ = fmt.Fprintf(d, "%d\t%v\n", frame, value)
}

func (x *extraction) connectVITC(d *dataFile) {
	x.VITC = func(frame int64, c timecode.Code) { d.record(frame, c) }
}

func (x *extraction) connectWSS(d *dataFile) {
	var last vbi.WSS
	x.WSS = func(frame int64, w vbi.WSS) {
		if w != last {
			d.record(frame, w)
		}
		last = w
	}
}

func (x *extraction) connectCaptions(d *dataFile) {
	newWriter := caption.NewSRTWriter
	if outfile.HasExtension(d.path, ".scc") {
		newWriter = caption.NewSCCWriter
	}
	w := newWriter(d)
	x.Caption = func(frame int64, p caption.Pair) {
		d.found = true
		w.Write(frame, p)
	}
	d.finish = func() { w.Finish(x.Frames) }
}

func (x *extraction) connectTeletext(d *dataFile) {
	asPages := outfile.HasExtension(d.path, ".tti")
	var album teletext.Album
	x.Teletext = func(p *teletext.Packet) {
		d.found = true
		if asPages {
			album.Add(p)
		} else {
			_, _ = d.Write(p[:])
		}
	}
	d.finish = func() { _, _ = d.Write(album.TTI()) }
}

// onField is the decoder's OnField.
func (x *extraction) onField(f decoder.Field) {
	if len(x.files) > 0 {
		x.Watch(receiver.Tapped(f).Parts())
	}
}

// flush writes what has been found so far, so that a pipe's reader need not wait.
func (x *extraction) flush() error {
	for _, d := range x.files {
		if err := x.openOutputs.ignoreClosedPipe(d.path, d.Flush()); err != nil {
			return err
		}
	}
	return nil
}

// commit keeps the files of the services that were found, and fails if one was not.
func (x *extraction) commit() (missing error) {
	for _, d := range x.files {
		if !d.found {
			missing = setting.LookAtLines.For(fmt.Errorf("%s: found no %s", x.openOutputs.Name, d.what))
			continue
		}
		d.finish()
		if err := x.openOutputs.ignoreClosedPipe(d.path, d.Flush()); err != nil {
			return err
		}
		if d.out.bytes == 0 {
			frames := setting.Plural(x.Frames, "frame")
			x.openOutputs.warnf("%s: found %s, but no text in %s", x.openOutputs.Name, d.what, frames)
		}
		if d.file != nil {
			if err := d.file.Commit(); err != nil {
				return err
			}
		}
	}
	return missing
}

func (x *extraction) discard() {
	for _, d := range x.files {
		if d.file != nil {
			d.file.Discard()
		}
	}
}
