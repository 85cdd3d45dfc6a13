package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/bench/qualify"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

type qualifier struct {
	*console
	suiteFlags
	decoder, outName, export, score string
	json, junit, html, baseline     string
	timeout                         timeValue
	jobs                            int
}

func newQualify(c *console) *cobra.Command {
	q := &qualifier{console: c, timeout: timeValue(30 * time.Second)}
	command := &cobra.Command{
		Use:   "qualify --decoder 'COMMAND {in} {out}'",
		Short: "Score a decoder against the true pictures",
		Long: `Run a decoder over a suite of signals, and score its Y4M or PNG pictures.

In the command, {in} is the signal and {out} the file to write; without them the
standard streams are used. It may also have {rate}, {standard}, {case} and {scene}.

The exit status is 1 if a clean case fails or, with --baseline, if anything has fallen.`,
		Example: `  cvbsgen qualify --decoder 'cvbsgen decode {in} -o {out}' --html report.html
  cvbsgen qualify --decoder 'cvbsgen decode -r {rate} -t u8 - -o -' --container raw -t u8 -r 16M --only bars,noise
  cvbsgen qualify --export suite -s ntsc --only bars,motion`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("%q stands alone.\nPut the decoder's whole command in quotes after --decoder, "+
					"and commas between the tests of --only", args[0])
			}
			return nil
		},
		RunE: func(*cobra.Command, []string) error { return q.run() },
	}
	flags := command.Flags()
	flags.StringVar(&q.decoder, "decoder", "", "`command` to run on each signal, without a shell")
	flags.StringVar(&q.outName, "out-name", "out.y4m", "`name` that {out} has, such as out.png or %03d.png")
	flags.Var(&q.timeout, "timeout", "limit for each case")
	flags.IntVarP(&q.jobs, "jobs", "j", 0, "`number` of cases at a time (default: one for each processor)")
	group(command, "The signals", q.add)
	group(command, "Reports, of which one may be - instead of the table", func(set *pflag.FlagSet) {
		set.StringVar(&q.html, "html", "", "`file` for a page with pictures and curves")
		set.StringVar(&q.json, "json", "", "`file` for JSON, which serves as a baseline")
		set.StringVar(&q.junit, "junit", "", "`file` for JUnit XML")
		set.StringVar(&q.baseline, "baseline", "", "JSON `file` of an earlier run; exit 1 on a fall against it")
	})
	group(command, "For a decoder that cannot be run from here", func(set *pflag.FlagSet) {
		set.StringVar(&q.export, "export", "", "write the signals and their true pictures to a new `folder`")
		set.StringVar(&q.score, "score", "", "score the pictures that have been put in such a `folder`")
	})
	q.set = flags
	return command
}

func (q *qualifier) run() error {
	suite, decoder, err := q.prepare()
	if err != nil {
		return err
	}
	cases, err := suite.Cases()
	if err != nil {
		return usage(err)
	}
	ctx, release := interruptible("")
	defer release()
	bar := q.newCounter("cases", int64(len(cases)))
	opts := qualify.Options{Jobs: q.jobs, Illustrate: q.html != "", OnCase: func(done int) { bar.set(int64(done)) }}
	if q.export != "" {
		err = suite.Export(ctx, q.export, opts)
		bar.clear()
	} else {
		err = q.runAndReport(suite, func() (*qualify.Report, error) {
			defer bar.clear()
			return suite.Run(ctx, decoder, opts)
		})
	}
	if errors.Is(err, context.Canceled) {
		q.notef("interrupted.")
		return errInterrupted
	}
	return err
}

func (q *qualifier) prepare() (suite *qualify.Suite, decoder qualify.Decoder, err error) {
	if err := q.check(); err != nil {
		return nil, nil, err
	}
	if q.score != "" {
		folder, err := qualify.OpenFolder(q.score)
		if err != nil {
			return nil, nil, err
		}
		q.adopt(folder)
		decoder = folder
	} else if q.export == "" {
		if decoder, err = qualify.NewCommand(q.decoder, q.outName, time.Duration(q.timeout)); err != nil {
			return nil, nil, usage(err)
		}
	}
	suite, err = q.resolve()
	return suite, decoder, err
}

func (q *qualifier) check() error {
	if q.decoder == "" && q.export == "" && q.score == "" {
		return usagef("there is no decoder.\nGive its command, as in --decoder 'cvbsgen decode {in} -o {out}'")
	} else if q.jobs < 0 {
		return usagef("--jobs cannot be negative.\nGive 1 or more")
	}
	errs := []error{conflict(q.set, "score", "decoder", "each supplies the pictures")}
	for _, flag := range []string{"decoder", "score", "html", "json", "junit", "baseline"} {
		errs = append(errs, conflict(q.set, "export", flag, "an export scores nothing"))
	}
	for _, flag := range signalSettings {
		errs = append(errs, conflict(q.set, "score", flag, "the folder has its own signals"))
	}
	return cmp.Or(errs...)
}

// reportFile is a report that is to be written.
type reportFile struct {
	path  string
	write func(*qualify.Report, io.Writer) error
	file  *outfile.File
}

// runAndReport checks the baseline and creates the report files before it spends time on a run.
func (q *qualifier) runAndReport(suite *qualify.Suite, run func() (*qualify.Report, error)) (err error) {
	var baseline *qualify.Report
	if q.baseline != "" {
		if baseline, err = suite.ReadBaseline(q.baseline); err != nil {
			return err
		}
		if baseline.Version < qualify.Version {
			q.notef("%s has the scores of an earlier release, which may be too low.\n"+
				"Make it again with --json, so that it hides no fall.", q.baseline)
		}
	}
	files := q.reportFiles()
	for i, f := range files {
		if slices.ContainsFunc(files[:i], func(other reportFile) bool { return other.path == f.path }) {
			return usagef("two reports would both go to %s.\nName another file for one of them", f.path)
		} else if f.path == outfile.Stdout {
			continue // text may go to a terminal
		} else if err := checkDestination(q.console, []string{q.baseline}, f.path); err != nil {
			return err
		}
		if files[i].file, err = outfile.Create(f.path, q.out); err != nil {
			return err
		}
		defer files[i].file.Discard()
	}
	report, err := run()
	if err != nil {
		return err
	}
	if baseline != nil {
		report.Compare(baseline)
	}
	return q.publish(report, files)
}

// reportFiles ends with the table, unless another report has taken standard output.
func (q *qualifier) reportFiles() []reportFile {
	files := slices.DeleteFunc([]reportFile{
		{path: q.json, write: func(r *qualify.Report, w io.Writer) error { return printJSON(w, r) }},
		{path: q.junit, write: (*qualify.Report).WriteJUnit}, {path: q.html, write: (*qualify.Report).WriteHTML},
	}, func(f reportFile) bool { return f.path == "" })
	if slices.Contains([]string{q.json, q.junit, q.html}, outfile.Stdout) {
		return files
	}
	writeTable := func(r *qualify.Report, w io.Writer) error { return printTable(w, r.Table()) }
	return append(files, reportFile{path: outfile.Stdout, write: writeTable})
}

// publish writes every report, even if one fails, and returns the verdict. A closed pipe does not hide it.
func (q *qualifier) publish(report *qualify.Report, files []reportFile) (err error) {
	for _, f := range files {
		var writeErr error
		if f.file == nil {
			writeErr = f.write(report, q.out)
		} else if writeErr = f.write(report, f.file); writeErr == nil {
			writeErr = f.file.Commit()
		}
		if !errors.Is(writeErr, syscall.EPIPE) {
			err = cmp.Or(err, writeErr)
		}
	}
	switch {
	case err != nil || report.Pass:
		return err
	case q.baseline != "":
		return fmt.Errorf("the decoder has fallen against %s in %s", q.baseline, setting.SomeOf(report.Failed()))
	}
	return fmt.Errorf("the decoder fails %s", setting.SomeOf(report.Failed()))
}
