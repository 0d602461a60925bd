package manual

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// KeyGroup is a heading, and the source files whose bindings stand under it.
type KeyGroup struct{ Title, Files string }

// Keys is the page of every key. It reads the bindings from the source, because
// a running pane offers only those that apply at the moment.
func Keys(groups []KeyGroup) (string, error) {
	p := newPage("Keys", "Press `?` in the workbench for the keys that apply at the moment. "+
		"A key that is listed twice does one thing in each view. Digits go to the panes.")
	var listed []string
	for _, group := range groups {
		paths, err := filepath.Glob(group.Files)
		if err != nil {
			return "", err
		}
		var rows [][]string
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") || slices.Contains(listed, path) {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				return "", err
			}
			rows, listed = appendBindings(rows, file), append(listed, path)
		}
		p.paragraph("## %s", group.Title)
		p.table([]string{"Key", "Action"}, rows)
	}
	return p.String(), nil
}

func appendBindings(rows [][]string, file *ast.File) [][]string {
	for node := range ast.Preorder(file) {
		call, isCall := node.(*ast.CallExpr)
		if !isCall || len(call.Args) != 3 || !slices.Contains([]string{"Do", "Bind"}, calledName(call)) {
			continue
		}
		keys, help := written(call.Args[0]), written(call.Args[1])
		row := []string{strings.ReplaceAll(code(keys), " ", "`, `"), prose(help)}
		if keys != computed && !slices.ContainsFunc(rows, func(other []string) bool { return slices.Equal(row, other) }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func calledName(call *ast.CallExpr) string {
	switch function := call.Fun.(type) {
	case *ast.Ident:
		return function.Name
	case *ast.SelectorExpr:
		if owner, ok := function.X.(*ast.Ident); ok && owner.Name == "tui" {
			return function.Sel.Name
		}
	}
	return ""
}

// computed stands for the part of a text that is known only at run time.
const computed = "…"

func written(expression ast.Expr) string {
	switch expression := expression.(type) {
	case *ast.BasicLit:
		text, _ := strconv.Unquote(expression.Value)
		return text
	case *ast.BinaryExpr:
		return written(expression.X) + written(expression.Y)
	default:
		return computed
	}
}
