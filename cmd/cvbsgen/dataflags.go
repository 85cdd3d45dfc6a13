package main

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
)

// dataFlags put data in the vertical interval.
type dataFlags struct {
	vitc, captions, wss, teletext   repeatable
	vitcLines, teletextLines, clock repeatable
	// live is set if the signal is sent as it is made. It is not a flag.
	live bool
}

// repeatable is a flag that keeps each different value, so that none is dropped silently.
type repeatable []string

func (r *repeatable) Type() string { return "string" }

// String returns the last value.
func (r *repeatable) String() string {
	if len(*r) == 0 {
		return ""
	}
	return (*r)[len(*r)-1]
}

// Set takes an empty value to cancel those before it.
func (r *repeatable) Set(text string) error {
	if text == "" {
		*r = nil
	} else {
		*r = append(slices.DeleteFunc(*r, func(earlier string) bool { return earlier == text }), text)
	}
	return nil
}

func (f *dataFlags) add(set *pflag.FlagSet) {
	set.Var(&f.vitc, "vitc", "time code, from --vitc=`HH:MM:SS:FF`; a ; before the frames is drop-frame")
	set.Lookup("vitc").NoOptDefVal = "00:00:00"
	set.Var(&f.captions, "captions", "closed captions on line 21, from an SCC, SRT, WebVTT or SSA `file`")
	set.Var(&f.wss, "wss", "wide-screen signalling `mode`: auto, 4:3, 16:9, 16:9-letterbox and others")
	set.Var(&f.teletext, "teletext",
		"teletext from a `path`: a TTI file or a folder of them (repeatable), or packets from a .t42 file, a pipe or -")
	set.Var(&f.clock, "teletext-clock",
		"`time` of day in the headers at frame 0, or now (default: now when live, else 00:00:00)")
	set.Var(&f.teletextLines, "teletext-lines", "`lines` for teletext, such as 7-16,20 (default: all that are free)")
	set.Var(&f.vitcLines, "vitc-lines", "`lines` for time code (default 19,21; on 525 lines 14,16)")
}

func (f *dataFlags) inputs() []string {
	return slices.Concat(f.captions, f.teletext)
}

// resolve reads the flags. others are the run's other inputs.
func (f *dataFlags) resolve(c *console, others []string) (data cvbsgen.Data, err error) {
	if err := f.check(c, others); err != nil {
		return data, err
	}
	f.noteOverruled(c)
	data = cvbsgen.Data{
		TimeCode: f.vitc.String(), Captions: f.captions.String(), WideScreen: f.wss.String(), Teletext: f.teletext,
	}
	if data.TimeCodeLines, err = lineList("vitc-lines", f.vitcLines.String()); err != nil {
		return data, err
	}
	if data.TeletextLines, err = lineList("teletext-lines", f.teletextLines.String()); err != nil {
		return data, err
	}
	data.TeletextClock, err = f.timeOfDay()
	return data, err
}

func (f *dataFlags) check(c *console, others []string) error {
	switch {
	case f.vitc != nil && slices.ContainsFunc(others, isTimeCode):
		return usagef("%s was taken for an input.\nWrite --vitc=%[1]s", others[slices.IndexFunc(others, isTimeCode)])
	case f.vitc == nil && f.vitcLines != nil:
		return usagef("--vitc-lines has no time code to place.\nAdd --vitc")
	case f.teletext == nil && (f.teletextLines != nil || f.clock != nil):
		return usagef("--teletext-lines and --teletext-clock need pages.\nAdd --teletext")
	case len(f.captions) > 1:
		return usagef("--captions names both %s and %s, and only one can be sent.\nGive one of them",
			f.captions[0], f.captions[1])
	case slices.Contains(f.teletext, "-") && slices.Contains(others, "-"):
		return usagef("standard input can be read only once.\nGive - only once")
	case slices.Contains(f.teletext, "-") && outfile.IsTerminal(c.in):
		return usagef("--teletext - is the terminal.\nPipe t42 packets in, or name a file")
	}
	return nil
}

func isTimeCode(text string) bool {
	_, err := timecode.Parse(text, standard.NewRate(30000, 1001))
	return err == nil
}

// noteOverruled warns of a flag that was given more than one value. The last is used.
func (f *dataFlags) noteOverruled(c *console) {
	for _, flag := range []named[repeatable]{
		{"vitc", f.vitc}, {"vitc-lines", f.vitcLines}, {"wss", f.wss},
		{"teletext-lines", f.teletextLines}, {"teletext-clock", f.clock},
	} {
		if len(flag.value) > 1 {
			c.notef("--%s is given more than once; the last, %s, is used.", flag.name, flag.value.String())
		}
	}
}

func (f *dataFlags) timeOfDay() (time.Duration, error) {
	t, err := time.Time{}, error(nil)
	switch clock := f.clock.String(); {
	case strings.EqualFold(clock, "now"), clock == "" && f.live:
		t = time.Now()
	case clock != "":
		if t, err = time.Parse(time.TimeOnly, clock); err != nil {
			return 0, usagef("--teletext-clock cannot be %q.\nGive a time such as 18:30:00, or now", clock)
		}
	}
	hour, minute, second := t.Clock()
	return time.Duration(3600*hour+60*minute+second) * time.Second, nil
}

// lineList reads numbers and ranges such as 7-16,20. It returns nil for no text.
func lineList(flag, text string) (lines []int, err error) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.ParseUint(from, 10, 10)
		last, err2 := strconv.ParseUint(to, 10, 10)
		if err1 != nil || err2 != nil || last < first {
			return nil, usagef("--%s cannot be %q.\nGive numbers and ranges, such as 7-16,20", flag, text)
		}
		for line := first; line <= last; line++ {
			lines = append(lines, int(line))
		}
	}
	return lines, nil
}
