import { expect, test } from 'vitest';
import { bytesOf, errorOf, verdict } from './tree.js';

// Each line and message is what Luau 735 gives.
test.each([
  ['x=`a{\n1\n', "2: Malformed interpolated string; did you forget to add a '}'?"],
  ['x', '1: Incomplete statement: expected assignment or a function call'],
  ['x,y', "1: Expected '=' when parsing assignment, got <eof>"],
  ['x,y()=1', '1: Assigned expression must be a variable or a field'],
  ['f()=1', "1: Expected identifier when parsing expression, got '='"],
  ['end', "1: Expected <eof>, got 'end'"],
  ['return;;', "1: Expected <eof>, got ';'"],
  [';', "1: Expected identifier when parsing expression, got ';'"],
  ['break', '1: break statement must be inside a loop'],
  ['while 1 do break x() end', "1: Expected 'end' (to close 'do' at column 9), got 'x'"],
  ['continue', '1: continue statement must be inside a loop'],
  ['function f() return ... end', "1: Cannot use '...' outside of a vararg function"],
  ['do\n\n', "3: Expected 'end' (to close 'do' at line 1), got <eof>"],
  ['  do\n\n x=(1\n', "4: Expected ')' (to close '(' at line 3), got <eof>"],
  ['x=(1 2', "1: Expected ')' (to close '(' at column 3), got '2'"],
  ['x={1 2}', "1: Expected '}' (to close '{' at column 3), got '2'"],
  ['x={1\n 2}', "2: Expected '}' (to close '{' at line 1), got '2'"],
  ['x={[1 2}', "1: Expected ']' (to close '[' at column 4), got '2'"],
  ['x={[1] 2}', "1: Expected '=' when parsing table field, got '2'"],
  ['f(1,)', "1: Expected expression after ',' but got ')' instead"],
  [
    'f\n(1)',
    "2: Ambiguous syntax: this looks like an argument list for a function call, but could also be a start of new statement; use ';' to separate statements",
  ],
  ['a:b', "1: Expected '(', '{' or <string> when parsing function call, got <eof>"],
  ['a:b\nc', "1: Expected function call arguments after '('"],
  ['a:', '1: Expected identifier when parsing method name, got <eof>'],
  ['a.', '1: Expected identifier, got <eof>'],
  ['a.\nend', "2: Expected identifier, got 'end'"],
  ['local', '1: Expected identifier when parsing variable name, got <eof>'],
  ['local function a.b() end', "1: Expected '(' when parsing function, got '.'"],
  ['function a.() end', "1: Expected identifier when parsing field name, got '('"],
  ['function () end', "1: Expected identifier when parsing function name, got '('"],
  ['if x', "1: Expected 'then' when parsing if statement, got <eof>"],
  ['if x then', "1: Expected 'end' (to close 'then' at column 6), got <eof>"],
  ['if x then\nelse\n', "3: Expected 'end' (to close 'else' at line 2), got <eof>"],
  ['if x then\nelseif y then\n', "3: Expected 'end' (to close 'then' at line 2), got <eof>"],
  ['if x then else else end', "1: Expected 'end' (to close 'else' at column 11), got 'else'"],
  ['if x != 1 then end', "1: Unexpected '!='; did you mean '~='?"],
  ['if x && 1 then end', "1: Unexpected '&&'; did you mean 'and'?"],
  ['if x || 1 then end', "1: Unexpected '||'; did you mean 'or'?"],
  ['if !x then end', "1: Unexpected '!'; did you mean 'not'?"],
  ['while x', "1: Expected 'do' when parsing while loop, got <eof>"],
  ['while x do\n', "2: Expected 'end' (to close 'do' at line 1), got <eof>"],
  ['repeat', "1: Expected 'until' (to close 'repeat' at column 1), got <eof>"],
  ['repeat\n end', "2: Expected 'until' (to close 'repeat' at line 1), got 'end'"],
  ['for a', "1: Expected 'in' when parsing for loop, got <eof>"],
  ['for a=1', "1: Expected ',' when parsing index range, got <eof>"],
  ['for a=1,2', "1: Expected 'do' when parsing for loop, got <eof>"],
  ['x=if a', "1: Expected 'then' when parsing if then else expression, got <eof>"],
  ['x=if a then b', "1: Expected 'else' when parsing if then else expression, got <eof>"],
  ['x="abc', '1: Malformed string; did you forget to finish it?'],
  ['x=`a{}`', "1: Malformed interpolated string, expected expression inside '{}'"],
  ['x=`a{{1}}`', "1: Double braces are not permitted within interpolated strings; did you mean '\\{'?"],
  ['x=`a{1`', "1: Malformed interpolated string; did you forget to add a '}'?"],
  ['x=`a{1}', "1: Malformed interpolated string; did you forget to add a '`'?"],
  ['x=`a{1 2}`', "1: Malformed interpolated string, got '2'"],
  ['x=`a{1}\\xZ`', '1: Interpolated string literal contains malformed escape sequence'],
  ['const x', '1: Missing initializer in const declaration'],
  ['const x=1 x=2', "1: Variable 'x' is constant and may not be reassigned"],
  ['const function f() end f=1', "1: Variable 'f' is constant and may not be reassigned"],
  ['type', '1: Expected identifier when parsing type name, got <eof>'],
  ['type X', "1: Expected '=' when parsing type alias, got <eof>"],
  ['type X=', '1: Expected type, got <eof>'],
  ['type X<T...,U>=T', '1: Generic types come before generic type packs'],
  ['type X<T=a,U>=T', '1: Expected default type after type name'],
  ['type X<T...=a>=T', "1: Expected type pack after '=', got type"],
  ['type X<T...=(a),U...>=T', '1: Expected default type pack after type pack name'],
  ['type X<T...=...a>=T', "1: Expected '>' (to close '<' at column 7), got '>='"],
  ['local x type function f() return x end', "1: Type function cannot reference outer local 'x'"],
  ['type function() end', "1: Expected identifier when parsing type function name, got '('"],
  ['type X=a...', "1: Unexpected '...' after type name; type pack is not allowed in this context"],
  ['type X=typeof', "1: Expected '(' when parsing typeof type, got <eof>"],
  ['type X=`a`', '1: Interpolated string literals cannot be used as types'],
  [
    'type X=function',
    "1: Using 'function' as a type annotation is not supported, consider replacing with a function type annotation e.g. '(...any) -> ...any'",
  ],
  [
    'type X=a|b&c',
    '1: Mixing union and intersection types is not allowed; consider wrapping in parentheses.',
  ],
  ['type X=()', "1: Expected '->' after '()' when parsing function type; did you mean 'nil'?"],
  ['type X=(a,b)', "1: Expected '->' when parsing function type, got <eof>"],
  ['type X=(a,)', "1: Expected type after ',' but got ')' instead"],
  ['type X=(a):b', "1: Return types in function type annotations are written after '->' instead of ':'"],
  ['type X=<T>a', "1: Expected '(' when parsing function parameters, got 'a'"],
  ['type X=(a\n', "2: Expected ')' (to close '(' at line 1), got <eof>"],
  ['type X={a:b,c}', "1: Expected ':' when parsing table field, got '}'"],
  ['type X={[a]:b,[c]:d}', '1: Cannot have more than one table indexer'],
  ['type X={["\\0"]:b}', '1: String literal contains malformed escape sequence or \\0'],
  ['type X={a:b,1}', "1: Expected identifier when parsing table field, got '1'"],
  ['type X={a:b;;}', "1: Expected identifier when parsing table field, got ';'"],
  ['type X=@native ()->()', '1: attributes are not allowed in declaration context'],
  [
    'function f():a,b end',
    "1: Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?",
  ],
  ['function f()->a end', "1: Function return type annotations are written after ':' instead of '->'"],
  ['@foo function f() end', "1: Invalid attribute '@foo'"],
  ['@native @native function f() end', "1: Cannot duplicate attribute '@native'"],
  ['@native local x', "1: Expected 'function' after local declaration with attribute, but got 'x' instead"],
  [
    '@native x=1',
    "1: Expected 'function', 'local function', 'const function', 'declare function' or a function type declaration after attribute, but got 'x' instead",
  ],
  ['@debugnoinline function f() end', "1: Invalid attribute '@debugnoinline'"],
  ['x=@native 1', "1: Expected 'function' declaration after attribute, but got '1' instead"],
  ['@ function f() end', '1: Attribute name is missing'],
  ['@[] function f() end', '1: Attribute list cannot be empty'],
  ['@[native,] function f() end', "1: Expected identifier when parsing attribute name, got ']'"],
  ['@[native function f() end', "1: Expected ']' (to close '@[' at column 1), got 'function'"],
  ['@[native(x)] function f() end', '1: Only literals can be passed as arguments for attributes'],
  ['@[deprecated{use=1}] function f() end', "1: Only constant string allowed as value for 'use'"],
  [
    '@[deprecated{foo="1"}] function f() end',
    "1: Unknown argument 'foo' for @deprecated. Only string constants for 'use' and 'reason' are allowed",
  ],
  [
    '@[deprecated{"1"}] function f() end',
    "1: Only constants keys 'use' and 'reason' are allowed for @deprecated attribute",
  ],
  ['@[deprecated("1")] function f() end', '1: Unknown argument type for @deprecated'],
  ['@[deprecated({},{})] function f() end', '1: @deprecated can be parametrized only by 1 argument'],
  [
    'repeat if a then continue end\n local x\n until\n x',
    '4: Local x used in the repeat..until condition is undefined because continue statement on line 1 jumps over it',
  ],
  [
    'function f()\n  if x then\n    y()\n  z()\nend\n',
    "6: Expected 'end' (to close 'function' at line 1), got <eof>; did you forget to close 'then' at line 2?",
  ],
  [
    'x = (a = 1)',
    "1: Expected ')' (to close '(' at column 5), got '='; did you mean to use '{' when defining a table?",
  ],
  ['t = {\n  a = 1\n  b = 2\n}', "3: Expected ',' after table constructor element"],
  ['f(\n1\n', "3: Expected ')' (to close '(' at line 1), got <eof>"],
  ['local function f() x()', "1: Expected 'end' (to close 'function' at column 1), got <eof>"],
])('%j', (source, expected) => expect(verdict(source)).toBe(expected));

test.each([
  ['\u201chi\u201d', `Unicode character U+201c (did you mean '"'?)`],
  ['\u201ehi\u201c', `Unicode character U+201e (did you mean '"'?)`],
  ['\u00a01', "Unicode character U+a0 (did you mean ' '?)"],
  ['\u20131', "Unicode character U+2013 (did you mean '-'?)"],
  ['\u00e9', 'Unicode character U+e9'],
  ['\ufeff', 'Unicode character U+feff (which is invisible)'],
  ['\u200b', 'Unicode character U+200b (which is invisible)'],
  ['\u{1f600}', 'Unicode character U+1f600'],
  ['$', "'$'"],
])('the stray character in %j is named', (text, name) => {
  expect(verdict(bytesOf(`x = ${text}`))).toBe(`1: Expected identifier when parsing expression, got ${name}`);
});

test.each(['\xff', '\x80', '\xc3x', '\xe2\x80'])('%j is not UTF-8', (bytes) => {
  expect(verdict(bytes)).toMatch(/got invalid UTF-8 sequence$/);
});

test('a zero byte never hides the rest of a script', () => {
  expect(verdict('f() -- note\0\ng()')).toMatch(/^1: .* got a zero byte$/);
});

test('a long token is cut short in a message', () => {
  expect(errorOf(`[[${'x'.repeat(100_000)}]]`).message).toMatch(/got "x{500}\.\.\."$/);
});

test('exporting a value is refused with the way out', () => {
  expect(verdict('export function f() end')).toBe(
    '1: Only types can be exported; return a table of the values instead',
  );
});

test('an error has the column of its token', () => {
  expect(errorOf('f()\r\n  x = = 1')).toMatchObject({ name: 'LuauSyntaxError', line: 2, column: 7 });
});

test.each([
  'repeat local x = f() if a then continue end local y = f() until x',
  'repeat while a do continue end local x = f() until x',
  'repeat if a then continue end local x = f() g(x) until a',
])('continue skips no local that the condition uses in: %s', (source) => {
  expect(verdict(source)).toBe('ok');
});

test('a smart quote that was meant to end a string is named', () => {
  const smart = Buffer.from('\u201d').toString('latin1');
  expect(verdict(`print("hi${smart})`)).toContain('A smart quote does not end a string');
  expect(verdict(`print("${smart}", "hi)\nprint("${smart}")`)).not.toContain('smart');
});

test('a smart quote in Windows-1252 is named', () => {
  expect(verdict('print(\x93hello\x94)')).toContain('a smart quote');
});
