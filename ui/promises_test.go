package ui

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// exportedNames lists what other programs may use, with each function's and
// field's type: everything exported outside the internal folders.
func exportedNames(t *testing.T) []string {
	var names []string
	sourceFiles(t, func(file string, content []byte) {
		if strings.Contains(file, "/internal/") {
			return
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, content, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(parsed)
		for _, name := range declaredNames(parsed) {
			names = append(names, path.Dir(file)+"."+name)
		}
	})
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func declaredNames(file *ast.File) []string {
	var names []string
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			name := node.Name.Name
			if node.Recv != nil {
				name = strings.TrimPrefix(typesOf(node.Recv), "*") + "." + name
			}
			if token.IsExported(name) {
				names = append(names, name+"("+typesOf(node.Type.Params)+") ("+typesOf(node.Type.Results)+")")
			}
		case *ast.ValueSpec:
			for _, name := range node.Names {
				names = append(names, name.Name)
			}
		case *ast.TypeSpec:
			names = append(append(names, node.Name.Name), memberNames(node)...)
		default:
			return true
		}
		return false
	})
	return names
}

func memberNames(spec *ast.TypeSpec) []string {
	members := new(ast.FieldList)
	switch kind := spec.Type.(type) {
	case *ast.StructType:
		members = kind.Fields
	case *ast.InterfaceType:
		members = kind.Methods
	}
	var names []string
	for _, member := range members.List {
		for _, name := range member.Names {
			names = append(names, spec.Name.Name+"."+name.Name+" "+types.ExprString(member.Type))
		}
	}
	return names
}

// typesOf leaves out the parameters' names, which may change.
func typesOf(list *ast.FieldList) string {
	if list == nil {
		return ""
	}
	var written []string
	for _, field := range list.List {
		written = append(written, slices.Repeat([]string{types.ExprString(field.Type)}, max(1, len(field.Names)))...)
	}
	return strings.Join(written, ", ")
}

// -update adds new names to the list, and never takes one out.
func TestNoExportedNameIsWithdrawnOrAddedUnawares(t *testing.T) {
	const list = "testdata/exported.txt"
	content, err := os.ReadFile(list)
	if err != nil {
		t.Fatal(err)
	}
	promised, exported := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' }), exportedNames(t)
	for _, name := range promised {
		if !slices.Contains(exported, name) {
			t.Errorf("%s is promised to users, and is gone", name)
		}
	}
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, exported))))
	if *update {
		err = os.WriteFile(list, []byte(strings.Join(all, "\n")+"\n"), 0o644)
	} else if len(all) > len(promised) {
		t.Error("new names are exported, and so promised for good; move them under internal/, or run go test ./ui -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
