# From the results of `skiploop run` for each mode, and $table, to the new general.json.

# Texts fall in classes by their letters. The bounds leave room above 2, 4 and 20 for a stray byte.
def class: .workload.letters | if . <= 3 then 3 elif . <= 6 then 6 elif . <= 21 then 21 else null end;

# A kernel must be this much faster to earn a row: less is noise, and rows make tuned.c longer.
def margin: 1.08 | log;

# Of one class's rows: by length, each kernel's mean logarithm of time.
def times_by_length:
    group_by(.workload.length) | map({
        length: .[0].workload.length,
        times: (group_by(.kernel) | map({key: .[0].kernel, value: (map(.metrics.time_ns.value | log) | add / length)})
                | from_entries)});

# The kernel for each length. It keeps the one that `usual` names, or else the last, if it is near the best.
def winners(usual):
    reduce .[] as $at ([];
        ($at.times | to_entries | min_by(.value)) as $best
        | [($at.length | usual), .[-1].kernel | select(. and ($at.times[.] // infinite) < $best.value + margin)] as $near
        | . + [{length: $at.length, kernel: ($near[0] // $best.key)}]);

# A row for each run of lengths with one kernel. It ends halfway, by ratio, to the next length.
def rows:
    . as $all | [range(length) | select($all[.].kernel != $all[. + 1].kernel) as $i
        | {kernel: $all[$i].kernel}
          + if $all[$i + 1] then {max_length: ($all[$i].length * $all[$i + 1].length | sqrt | floor)} else {} end];

# A row takes every shorter length too. So a class may leave to the next wider one only the lengths
# from which on the two agree.
def rows_unlike($wider):
    . as $all | until(length == 0 or .[-1].kernel != $wider[length - 1].kernel; .[:-1])
    | length as $own | . + ($all[$own:][:1] | map(.kernel = "the wider class's")) | rows
    | map(select(.kernel != "the wider class's"));

def rows_of_mode:
    . as $results
    | (map(select(class == null)) | times_by_length | winners(null)) as $general
    | [3, 6, 21] as $bounds
    | ([$bounds[] as $bound | $results | map(select(class == $bound)) | times_by_length
        | winners(. as $length | $general[] | select(.length == $length) | .kernel)] + [$general]) as $classes
    # The shortest lengths, on which all classes agree, need no sample of the text.
    | ($classes | map(rows[0]) | if map(.kernel) | unique | length == 1 then [min_by(.max_length // infinite)] else [] end) as $shared
    | $shared + [(range(3) as $i | $classes[$i] | rows_unlike($classes[$i + 1])[] | .max_letters = $bounds[$i]),
                 ($general | rows[])
                 | select((.max_length // infinite) > ($shared[0] | if . then .max_length // infinite else 0 end))];

def is_for_long_texts: .max_text == null and (.ignore_case | not);

def one_line: to_entries | map("\"\(.key)\": \(.value | tojson | gsub(","; ", "))") | "    {" + join(", ") + "}";

[.[].rows[] | select(.status == "ok")] as $results
| $results[0].axes.isa as $isa
| [$table[0].choices[] | if .isas and is_for_long_texts then .isas -= [$isa] else . end | select(.isas != [])] as $kept
| [(("first", "all", "count") as $mode
    | ($kept[] | select(.mode == $mode and .max_text)),
      ($results | map(select(.workload.mode == $mode)) | rows_of_mode[] | {mode: $mode} + . + {isas: [$isa]}),
      ($kept[] | select(.mode == $mode and is_for_long_texts))),
   ($kept[] | select(.ignore_case))]
| "{\n  \"choices\": [\n" + (map(one_line) | join(",\n")) + "\n  ]\n}"
