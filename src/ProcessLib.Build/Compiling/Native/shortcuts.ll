; What Shortcuts.cs and Sites.cs have compiled code call. The offsets are those of one build of the runtime.
@mono_tls_sgen_thread_info = external hidden global i32
@live_frame = external hidden global ptr
declare void @at_site(i32) nounwind willreturn memory(inaccessiblemem: write)

; The thread's buffer is zeroed already, and is free from the address at 292 up to that at 296.
define internal ptr @new_object(i32 %type, i32 %size) alwaysinline {
  %thread = load ptr, ptr @mono_tls_sgen_thread_info
  %next.at = getelementptr inbounds i8, ptr %thread, i32 292
  %end.at = getelementptr inbounds i8, ptr %thread, i32 296
  %object = load ptr, ptr %next.at
  %end = load ptr, ptr %end.at
  %padded = add i32 %size, 7
  %length = and i32 %padded, -8
  %next = getelementptr i8, ptr %object, i32 %length
  %fits = icmp ult ptr %next, %end
  br i1 %fits, label %take, label %collect, !prof !{!"branch_weights", i32 1000, i32 1}
take:
  store ptr %next, ptr %next.at
  store i32 %type, ptr %object
  ret ptr %object
collect:
  %made = call ptr @aot_wrapper_alloc_2_AllocSmall_obj_iiii(i32 %type, i32 %size)
  ret ptr %made
}

; The search looks through pairs of a method and its code, and most often the first is the one.
define internal i32 @find_interface_method(ptr %search, i32 %pairs, i32 %method) alwaysinline {
  %first.at = inttoptr i32 %pairs to ptr
  %first = load i32, ptr %first.at
  %same = icmp eq i32 %first, %method
  br i1 %same, label %found, label %other, !prof !{!"branch_weights", i32 10, i32 1}
found:
  %code.at = getelementptr inbounds i32, ptr %first.at, i32 1
  %code = load i32, ptr %code.at
  ret i32 %code
other:
  %searched = call i32 %search(i32 %pairs, i32 %method)
  ret i32 %searched
}

; Gives the function to call, with its first and last arguments. An odd last argument asks for another way of calling.
define internal { ptr, i32, ptr } @unwrap_delegate(ptr %invoke, ptr %delegate, ptr %last) alwaysinline {
  %method.at = getelementptr inbounds i8, ptr %delegate, i32 8
  %target.at = getelementptr inbounds i8, ptr %delegate, i32 16
  %extra.at = getelementptr inbounds i8, ptr %delegate, i32 28
  %others.at = getelementptr inbounds i8, ptr %delegate, i32 60
  %method = load ptr, ptr %method.at
  %target = load i32, ptr %target.at
  %extra = load i32, ptr %extra.at
  %others = load i32, ptr %others.at
  %odd = and i32 %extra, 1
  %unusual = or i32 %odd, %others
  %usual = icmp eq i32 %unusual, 0
  %bound = icmp ne i32 %target, 0
  %simple = and i1 %usual, %bound
  %itself = ptrtoint ptr %delegate to i32
  %extra.pointer = inttoptr i32 %extra to ptr
  %callee = select i1 %simple, ptr %method, ptr %invoke
  %first = select i1 %simple, i32 %target, i32 %itself
  %final = select i1 %simple, ptr %extra.pointer, ptr %last
  %with.callee = insertvalue { ptr, i32, ptr } poison, ptr %callee, 0
  %with.first = insertvalue { ptr, i32, ptr } %with.callee, i32 %first, 1
  %all = insertvalue { ptr, i32, ptr } %with.first, ptr %final, 2
  ret { ptr, i32, ptr } %all
}
