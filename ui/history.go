package ui

var historyArea = area{}
