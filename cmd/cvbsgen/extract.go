package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
)

// extractFlags name the files for the data in a signal's vertical interval.
type extractFlags struct{ vitc, captions, wss, teletext string }

func (f *extractFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.vitc, "vitc", "", "text `file` for the time code of each frame, or -")
	set.StringVar(&f.captions, "captions", "", "`file` for closed captions: NAME.scc, NAME.srt, or - for SRT")
	set.StringVar(&f.wss, "wss", "", "text `file` for each change of wide-screen signalling, or -")
	set.StringVar(&f.teletext, "teletext", "", "`file` for teletext: NAME.tti for its pages; NAME.t42 or - for its packets")
}

func (f *extractFlags) paths() []string {
	return slices.DeleteFunc([]string{f.vitc, f.captions, f.wss, f.teletext}, func(path string) bool { return path == "" })
}

func (f *extractFlags) check() error {
	named := func(path string, extensions ...string) bool {
		return slices.ContainsFunc(append(extensions, ""), func(e string) bool { return hasExtension(path, e) })
	}
	switch {
	case !named(f.captions, ".scc", ".srt"):
		return usagef("captions cannot be written as %s.\nName a .scc or .srt file", f.captions)
	case !named(f.teletext, ".t42", ".tti"):
		return usagef("teletext cannot be written as %s.\nName a .t42 or .tti file", f.teletext)
	}
	return nil
}

// extraction is a signal whose data goes to files as it is received.
type extraction struct {
	*input
	vbi.Extractor
	files   []*dataFile
	outlets *outlets
}

// dataFile keeps the first error in writing until it is flushed.
type dataFile struct {
	*bufio.Writer
	file       *outfile.File
	what, path string
	found      bool
	finish     func()
	out        tally
}

// tally counts the bytes that are offered to a writer.
type tally struct {
	io.Writer
	bytes int
}

func (t *tally) Write(p []byte) (int, error) {
	t.bytes += len(p)
	return t.Writer.Write(p)
}

func (f *extractFlags) begin(c *outlets, in *input) (*extraction, error) {
	x := &extraction{input: in, outlets: c}
	for _, service := range []struct {
		what, path string
		binary     bool
		connect    func(*dataFile)
	}{
		{"time code", f.vitc, false, x.connectVITC},
		{"captions", f.captions, false, func(d *dataFile) { x.connectCaptions(d, hasExtension(f.captions, ".scc")) }},
		{"wide-screen signalling", f.wss, false, x.connectWSS},
		{"teletext", f.teletext, true, func(d *dataFile) { x.connectTeletext(d, hasExtension(f.teletext, ".tti")) }},
	} {
		if service.path == "" {
			continue
		}
		d := &dataFile{what: service.what, path: service.path, finish: func() {}, out: tally{Writer: c.out}}
		if service.path != outfile.Stdout || service.binary {
			var err error
			if d.file, err = c.create(service.path); err != nil {
				x.discard()
				return nil, err
			}
			d.out.Writer = d.file
		}
		d.Writer, x.files = bufio.NewWriter(&d.out), append(x.files, d)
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

func (x *extraction) connectCaptions(d *dataFile, asSCC bool) {
	w := map[bool]func(io.Writer) caption.Writer{true: caption.NewSCCWriter, false: caption.NewSRTWriter}[asSCC](d)
	x.Caption = func(frame int64, p caption.Pair) {
		d.found = true
		w.Write(frame, p)
	}
	d.finish = func() { w.Finish(x.Frames) }
}

func (x *extraction) connectTeletext(d *dataFile, asPages bool) {
	var album teletext.Album
	x.Teletext = func(p *teletext.Packet) {
		if d.found = true; asPages {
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

// flush passes on what has been found, as a pipe's reader would like.
func (x *extraction) flush() error {
	for _, d := range x.files {
		if err := x.outlets.excuse(d.path, d.Flush()); err != nil {
			return err
		}
	}
	return nil
}

// commit keeps the files of the services that were found, and fails if one was not.
func (x *extraction) commit() (missing error) {
	for _, d := range x.files {
		if !d.found {
			missing = fmt.Errorf("%s: found no %s; cvbsgen scope --view field shows what its lines hold", x.name, d.what)
			continue
		}
		d.finish()
		if err := x.outlets.excuse(d.path, d.Flush()); err != nil {
			return err
		}
		if d.out.bytes == 0 {
			x.outlets.notef("%s: found %s, but no text in %s.", x.name, d.what, plural(x.Frames, "frame"))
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
