package command

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"farescope/decoders/iac500"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
)

type catalogueJSON struct {
	FormatVersion int           `json:"format_version"`
	Commands      []messageJSON `json:"commands"`
	Responses     []messageJSON `json:"responses"`
}

type messageJSON struct {
	Function    string      `json:"function"`
	Name        string      `json:"name"`
	Risk        iac500.Risk `json:"risk,omitempty"`
	Title       string      `json:"title"`
	Consequence string      `json:"consequence,omitempty"`
	Remark      string      `json:"remark,omitempty"`
	Repeatable  bool        `json:"repeatable"`
	Fields      []fieldJSON `json:"fields"`
}

type fieldJSON struct {
	Key      string   `json:"key"`
	Label    string   `json:"label"`
	Help     string   `json:"help"`
	Choices  []string `json:"choices,omitempty"`
	Default  string   `json:"default,omitempty"`
	Required bool     `json:"required"`
	Secret   bool     `json:"secret,omitempty"`
}

func catalogueCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "commands [COMMAND]",
		Short: "List the controller's commands, or explain one",
		Long: "List the controller's commands with their risk classes, and its responses.\n" +
			"Given a name or a function code, explain that one's fields. Nothing is sent.",
		Example:           "  farescope iac commands\n  farescope iac commands beep",
		Args:              cli.Arguments(0, 1),
		ValidArgsFunction: completeCommand,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return app.Show(newCatalogueJSON(slices.Concat(iac500.Commands(), iac500.Responses())), catalogue(app.Width()))
			}
			message, err := iac.FindMessage(args[0])
			if err != nil {
				return err
			}
			if !message.Known() {
				return fmt.Errorf("the manual does not describe function %s; \"farescope iac commands\" lists those that it does", message.Function)
			}
			return app.Show(newCatalogueJSON([]iac500.Message{message}), explain(message, app.Width()))
		},
	}
}

func newCatalogueJSON(messages []iac500.Message) catalogueJSON {
	catalogue := catalogueJSON{FormatVersion: render.FormatVersion, Commands: []messageJSON{}, Responses: []messageJSON{}}
	for _, m := range messages {
		entry := messageJSON{Function: m.Function.String(), Name: m.Name, Risk: m.Risk, Title: m.Title,
			Consequence: m.Consequence, Remark: m.Remark, Repeatable: m.Repeatable, Fields: []fieldJSON{}}
		for _, field := range iac.Fields(m, nil) {
			entry.Fields = append(entry.Fields, fieldJSON(field))
		}
		if m.IsResponse() {
			catalogue.Responses = append(catalogue.Responses, entry)
		} else {
			catalogue.Commands = append(catalogue.Commands, entry)
		}
	}
	return catalogue
}

func catalogue(width int) []render.Line {
	const titleColumn = 28
	rows := func(messages []iac500.Message) (lines []render.Line) {
		for _, message := range messages {
			lines = append(lines, render.Text(render.Plain, "  ").Join(iac.CatalogueRow(message)).Wrap(width, titleColumn)...)
		}
		return lines
	}
	var classes [][]render.Line
	for _, risk := range []iac500.Risk{iac500.RiskRead, iac500.RiskConfigure, iac500.RiskPassage, iac500.RiskDestroy} {
		classes = append(classes, []render.Line{render.Text(render.Plain, "  ").Join(iac.RiskTag(risk)), render.Text(render.Plain, classMeaning(risk))})
	}
	return slices.Concat(
		render.Section("Commands", rows(iac500.Commands()))[1:],
		render.Section("Responses", rows(iac500.Responses())),
		render.Section("Classes", render.Table(classes, width)),
		render.Section("", render.Paragraphs(render.Dim, "\"farescope iac commands NAME\" explains a command's fields.", width)),
	)
}

func classMeaning(risk iac500.Risk) string {
	if risk.NeedsConsent() {
		return risk.Meaning() + "; needs --yes"
	}
	return risk.Meaning()
}

func explain(message iac500.Message, width int) []render.Line {
	var facts, fields [][]render.Line
	fact := func(label, text string) {
		if text != "" {
			facts = append(facts, []render.Line{render.Text(render.Dim, "  "+label), render.Text(render.Plain, text)})
		}
	}
	if !message.IsResponse() {
		fact("Usage", usage(message))
		fact("Class", string(message.Risk)+": "+classMeaning(message.Risk))
		fact("Effect", message.Consequence)
		fact("No reply", afterSilence(message))
	}
	fact("Note", message.Remark)
	for _, field := range iac.Fields(message, nil) {
		help := render.Text(render.Plain, iac.FieldHelp(field))
		if field.Default != "" {
			help = help.Addf(render.Dim, " (default %s)", field.Default)
		}
		fields = append(fields, []render.Line{render.Text(render.Strong, "  "+field.Key), help})
	}
	return slices.Concat(
		render.Textf(render.Accent, "%s %s", message.Function, message.Name).Add(render.Plain, ": "+message.Title).Wrap(width, 2),
		render.Section("", render.Table(facts, width)),
		render.Section("Fields", render.Table(fields, width)),
	)
}

func afterSilence(command iac500.Message) string {
	switch {
	case command.Repeatable:
		return "sent again, as that is safe"
	case command.Name == "set-clock":
		return "sent again only with time=now, which is read afresh"
	default:
		return "never sent again"
	}
}

func usage(command iac500.Message) string {
	text := "farescope iac send " + command.Name
	for _, field := range iac.Fields(command, nil) {
		if field.Required {
			text += " " + field.Key + "=..."
		} else {
			text += " [" + field.Key + "=...]"
		}
	}
	return text
}

func completeCommand(_ *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, command := range iac500.Commands() {
			names = append(names, command.Name+"\t"+command.Title)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeField completes a command's name, and then its fields and their choices.
func completeField(parent *cobra.Command, args []string, typed string) (words []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completeCommand(parent, args, typed)
	}
	command, _ := iac500.Lookup(args[0])
	for _, field := range iac.Fields(command, nil) {
		if len(field.Choices) == 0 {
			words = append(words, field.Key+"=\t"+field.Label)
		}
		for _, choice := range field.Choices {
			words = append(words, field.Key+"="+choice)
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
