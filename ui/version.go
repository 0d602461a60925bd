package ui

import (
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"farescope/ui/internal/cli"
	"farescope/ui/internal/render"
)

// release is set by the linker in a release build.
var release string

func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "development"
}

func versionCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Args: cli.Arguments(0, 0),
		Annotations: map[string]string{cli.OwnSettings: "true"},
		RunE: func(*cobra.Command, []string) error {
			build := struct {
				FormatVersion int    `json:"format_version"`
				Version       string `json:"version"`
				Go            string `json:"go"`
				Platform      string `json:"platform"`
			}{render.FormatVersion, version(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
			return app.Show(build, []render.Line{render.Textf(render.Plain, "farescope %s (%s, %s)", build.Version, build.Go, build.Platform)})
		},
	}
}
