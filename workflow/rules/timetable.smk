rule solve_timetable:
    """A conflict-free timetable, with a bound."""
    input:
        order=ancient(study.order("timetable-{batch}")),
        after=study.after("timetable"),
    output:
        receipt=study.receipt("timetable-{batch}"),
    log:
        study.log("timetable-{batch}"),
    threads: study.threads("timetable")
    resources:
        mem_mb=study.needs("timetable", "mem_mb"),
        runtime=study.needs("timetable", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
